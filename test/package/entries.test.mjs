import { spawnSync } from 'node:child_process';
import { isBuiltin } from 'node:module';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { METAFILE } from '../../scripts/bundle.mjs';
import { inRoot, readJson, root } from '../../scripts/common.mjs';
import { BACKENDS, HAS_WASM } from '../cores.js';
import { BLACK_SCHOLES_PRICE, EUROPEAN, priceIn } from './consumer.mjs';

test.each([
  ['import', 'quasipath', 'native'],
  ['require', 'quasipath', 'native'],
  ['import', 'quasipath/js', 'js'],
  ['require', 'quasipath/js', 'js'],
  ...(HAS_WASM ? ['import', 'require'].map((form) => [form, 'quasipath/wasm', 'wasm']) : []),
])('%s of %s prices on the %s core', (form, name, backend) => {
  const result = priceIn(root, { form, name });
  expect(result).toMatchObject({ backend, stderr: '' });
  expect(Math.abs(result.value - BLACK_SCHOLES_PRICE)).toBeLessThan(5 * result.standardError);
});

test.each(['js', 'wasm'])(
  'quasipath/%s exports all that quasipath does but books',
  async (name) => {
    const { priceBook, ...portable } = await import('quasipath');
    expect(Object.keys(await import(inRoot(`dist/${name}.js`))).sort()).toEqual(
      Object.keys(portable).sort(),
    );
  },
);

test.each(BACKENDS.slice(1))(
  "quasipath/%s bundles for a browser, and runs without Node's globals",
  (name) => {
    const [{ text }] = buildSync({
      entryPoints: [inRoot(`dist/${name}.js`)],
      bundle: true,
      platform: 'browser',
      globalName: 'quasipath',
      write: false,
    }).outputFiles;
    const browser = { performance, atob, structuredClone, TextDecoder, TextEncoder };
    const result = runInNewContext(
      `${text}; quasipath.priceSync(${JSON.stringify(EUROPEAN)})`,
      browser,
    );
    expect(Math.abs(result.value - BLACK_SCHOLES_PRICE)).toBeLessThan(5 * result.standardError);
  },
);

/** What loading an entry loads at once: the sources in its files, and the packages they import. */
function loadedBy(entry) {
  const { outputs } = readJson(METAFILE);
  const files = new Set([entry]);
  const packages = [];
  for (const file of files) {
    for (const { path, kind, external } of outputs[file].imports) {
      if (kind === 'dynamic-import') continue;
      if (!external) files.add(path);
      else if (!isBuiltin(path)) packages.push(path);
    }
  }
  return { sources: [...files].flatMap((file) => Object.keys(outputs[file].inputs)), packages };
}

test('an uncaught error shows a line that can be read, and a trace that names the part at fault', () => {
  const code = "import('quasipath').then(({ priceSync }) => priceSync({}))";
  const stderrWith = (...flags) =>
    spawnSync(process.execPath, [...flags, '-e', code], { cwd: root, encoding: 'utf8' }).stderr;
  const plain = stderrWith();
  expect(plain.split('\n')[1]).toMatch(/^ +return new QuasipathError\([^;]*\);$/);
  expect(plain).toMatch(/at computePrice .*\/pricing-\w+\.js/);
  expect(stderrWith('--enable-source-maps')).toMatch(/at computePrice .*lib\/pricing\/price\.ts/);
});

test('the library loads no other package, and none of the ways in', () => {
  const { sources, packages } = loadedBy('dist/index.js');
  expect(sources).toContain('lib/errors.ts');
  // A folder's index.ts holds its public functions, which import the rest when they are called.
  const waysIn = /^lib\/(cli\/|(book|server|cluster)\/(?!index\.ts))/;
  expect(sources.filter((file) => waysIn.test(file))).toEqual([]);
  expect(packages).toEqual([]);
});

test('the command loads the library only when a subcommand runs', () => {
  const { sources, packages } = loadedBy('dist/cli/main.js');
  expect(sources).toContain('lib/cli/main.ts');
  expect(sources.filter((file) => /^lib\/(pricing\/|core\/(?!core\.ts))/.test(file))).toEqual([]);
  expect([...new Set(packages)]).toEqual(['commander']);
});

test('only `quasipath serve` loads the server and its packages', () => {
  const { outputs } = readJson(METAFILE);
  const isServer = (source) => source?.startsWith('lib/server/');
  const holdsServer = ({ sources, packages }) =>
    sources.some(isServer) || packages.includes('fastify') || packages.includes('prom-client');
  // Every dynamic import is an entry point, so these are all that any other command can load.
  const entries = Object.keys(outputs).filter((file) => outputs[file].entryPoint);
  const others = entries.filter((file) => !isServer(outputs[file].entryPoint));
  expect(others).toContain('dist/cli/main.js');
  expect(others.filter((file) => holdsServer(loadedBy(file)))).toEqual([]);

  const { inputs } = readJson(METAFILE);
  const importers = Object.keys(inputs).filter(
    (source) => !isServer(source) && inputs[source].imports.some(({ path }) => isServer(path)),
  );
  expect(importers).toEqual(['lib/cli/serve.ts']);
  const worker = entries.find((file) => outputs[file].entryPoint === 'lib/server/worker.ts');
  expect(loadedBy(worker).packages).not.toContain('fastify');
});

test("zod's translations stay out of the bundles, as they do unless `z.core` is used as a value", () => {
  const { outputs } = readJson(METAFILE);
  const held = Object.values(outputs).flatMap(({ inputs }) => Object.entries(inputs));
  const locales = held.filter(
    ([file, { bytesInOutput }]) => /zod.*locales\/(?!index)/.test(file) && bytesInOutput > 0,
  );
  expect(held.some(([file]) => file.includes('zod'))).toBe(true);
  expect(locales).toEqual([]);
});
