// Applications are bundled, traced and tested by these, and then run somewhere else.
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { tool } from '../../scripts/registry.mjs';
import {
  APPLICATIONS,
  backendOf,
  EUROPEAN,
  scratchFolders,
  succeed,
  writeFiles,
} from '../package/consumer.mjs';
import { installRelease } from './tarball.mjs';

const folder = scratchFolders();
const load = (name, version) => createRequire(import.meta.url)(tool(name, version));

let project;
beforeAll(() => {
  project = installRelease(folder(APPLICATIONS));
});

/** Runs a deployed application, while the folder that it was built in is gone. */
function deployedBackend(place, entry) {
  fs.renameSync(project, `${project}-gone`);
  try {
    return backendOf(place, entry);
  } finally {
    fs.renameSync(`${project}-gone`, project);
  }
}

const BUNDLERS = {
  esbuild: (entry, outfile, format) =>
    build({ entryPoints: [entry], outfile, format, bundle: true, platform: 'node' }),
  async webpack(entry, outfile, format) {
    const module = format === 'esm';
    const stats = await promisify(load('webpack', '5.114.1'))({
      entry,
      target: 'node20',
      mode: 'production',
      experiments: { outputModule: module },
      output: { path: dirname(outfile), filename: basename(outfile), module },
    });
    expect(stats.toString('errors-warnings')).toBe('webpack compiled successfully');
  },
};

describe.each(Object.keys(APPLICATIONS))('%s', (entry) => {
  test.each(
    Object.keys(BUNDLERS).flatMap((name) => [
      [name, 'cjs'],
      [name, 'esm'],
    ]),
  )(
    'bundled by %s as %s runs on WebAssembly alone, and natively beside the package',
    async (name, format) => {
      const [place, bundle] = [folder(), `out/bundle.${format === 'esm' ? 'mjs' : 'cjs'}`];
      await BUNDLERS[name](join(project, entry), join(place, bundle), format);
      expect(deployedBackend(place, bundle)).toBe('wasm');
      for (const path of ['package.json', 'prebuilds'].map(
        (name) => `node_modules/quasipath/${name}`,
      )) {
        fs.cpSync(join(project, path), join(place, path), { recursive: true });
      }
      expect(deployedBackend(place, bundle)).toBe('native');
    },
  );

  test('traced by @vercel/nft keeps the addon', async () => {
    const { nodeFileTrace } = load('@vercel/nft', '1.11.23');
    const { fileList } = await nodeFileTrace([join(project, entry)], { base: project });
    const place = folder();
    for (const file of fileList) fs.cpSync(join(project, file), join(place, file));
    expect(deployedBackend(place, entry)).toBe('native');
  });
});

test("under Jest, the library takes its own arrays, and words Node's errors", () => {
  writeFiles(project, {
    'realm.test.cjs': `
      const { discrepancy, inverseNormal, priceBook, samplePoints } = require('quasipath');
      test.each(['native', 'wasm', 'js'])('%s', async (backend) => {
        const request = { dimension: 2, count: 64 };
        const points = await samplePoints(request, { backend });
        expect(await inverseNormal(points, { backend })).toHaveLength(128);
        expect(await discrepancy({ points, dimension: 2 }, { backend })).toBeLessThan(0.1);
        expect(await samplePoints(request, { backend, out: points })).toBe(points);
      });
      test('books', async () => {
        const { value: row } = await priceBook(Buffer.from('${JSON.stringify(EUROPEAN)}')).next();
        expect(row.result.backend).toBe('native');
        await expect(priceBook('absent.csv').next()).rejects.toMatchObject({ code: 'invalid-file' });
      });`,
  });
  const jest = [
    `${tool('jest', '30.5.2')}/bin/jest.js`,
    '--config',
    '{"transform":{}}',
    'realm.test.cjs',
  ];
  expect(succeed(project, process.execPath, jest).stderr).toMatch('4 passed');
});
