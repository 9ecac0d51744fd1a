// Builds dist/ from lib/. The table of entries is `exports` and `bin` in package.json:
// dist/NAME.js and dist/cjs/NAME.js are both made from lib/NAME.ts.
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { WASM_FILE } from './build-wasm.mjs';
import {
  binOf,
  filesUnder,
  inRoot,
  readJson,
  root,
  run,
  say,
  unlessCurrent,
  whenMain,
} from './common.mjs';
import { bundledNotices } from './notices.mjs';
import { tidyBundles } from './tidy-bundles.mjs';

/** Bundled although the published types name it: loading it file by file takes 90 ms. */
const BUNDLED_DEPENDENCIES = ['zod'];

/** esbuild's record of which sources went into which file. */
export const METAFILE = 'build/bundle.json';

const sourceOf = (output) => output.replace(/^(\.\/)?dist\/(.*)\.js$/, 'lib/$2.ts');

const embeddedWasm = {
  name: 'embedded-wasm',
  setup(build) {
    const built = fs.existsSync(inRoot(WASM_FILE));
    const base64 = built ? fs.readFileSync(inRoot(WASM_FILE), 'base64') : '';
    build.onLoad({ filter: /lib.core.wasm.binary\.ts$/ }, () => ({
      contents: `export const wasmBase64 = () => '${base64}';`,
    }));
  },
};

/**
 * Tools such as @vercel/nft find a package's files by the paths in its code, and cannot follow the
 * search in lib/core/addon-file.ts.
 */
function showAddonsToTracers(entry) {
  const paths = ['prebuilds', 'build/Release/quasipath.node'].map(
    (path) => `__dirname + '/${relative(dirname(entry), path).replaceAll('\\', '/')}'`,
  );
  const hint = `// Never called: it shows the addons to file tracers.\nfunction tracedFiles() { return [${paths.join(', ')}]; }\n`;
  const code = fs.readFileSync(inRoot(entry), 'utf8');
  fs.writeFileSync(inRoot(entry), code.replace(/^(?=\/\/# sourceMappingURL)/m, hint));
}

async function bundleCode({ exports, bin, dependencies, optionalDependencies }) {
  const { build } = await import('esbuild');
  const libraries = Object.values(exports).flatMap((entry) => entry.import ?? []);
  const commands = Object.values(bin);
  const shared = {
    absWorkingDir: root,
    outbase: 'lib',
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
      (name) => !BUNDLED_DEPENDENCIES.includes(name),
    ),
    plugins: [embeddedWasm],
    // Not minified, so that the line that Node prints with an uncaught error can be read.
    sourcemap: true,
    sourcesContent: false,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  };
  // Splitting keeps whatever is imported dynamically in files that load only when used.
  const split = (entries) =>
    build({
      ...shared,
      entryPoints: entries.map(sourceOf),
      splitting: true,
      chunkNames: 'chunks/[name]-[hash]',
    });
  // Split together, the commands would cut the library into twenty files, and slow its start.
  const builds = await Promise.all([
    split(libraries),
    split(commands),
    build({
      ...shared,
      entryPoints: libraries.map(sourceOf),
      outdir: 'dist/cjs',
      format: 'cjs',
      define: { 'import.meta.url': 'undefined' },
    }),
    // The install script looks for the addon exactly as the library does.
    build({ ...shared, entryPoints: ['lib/core/addon-file.ts'] }),
  ]);
  const merged = (part) => Object.assign({}, ...builds.map(({ metafile }) => metafile[part]));
  const metafile = tidyBundles({ inputs: merged('inputs'), outputs: merged('outputs') });
  for (const entry of [exports['.'].import, exports['.'].require]) showAddonsToTracers(entry);
  fs.writeFileSync(inRoot('dist/cjs/package.json'), '{ "type": "commonjs" }\n');
  fs.writeFileSync(inRoot('dist/BUNDLED-NOTICES.txt'), bundledNotices(metafile));
  fs.mkdirSync(inRoot('build'), { recursive: true });
  fs.writeFileSync(inRoot(METAFILE), JSON.stringify(metafile));
  for (const command of commands) makeExecutable(inRoot(command));
}

function makeExecutable(file) {
  const code = fs.readFileSync(file, 'utf8');
  if (!code.startsWith('#!')) fs.writeFileSync(file, `#!/usr/bin/env node\n${code}`);
  fs.chmodSync(file, 0o755);
}

/** The same declarations serve twice: under dist/cjs, TypeScript reads them as CommonJS. */
function emitTypes() {
  run(process.execPath, [binOf('typescript', 'tsc'), '-p', 'tsconfig.types.json']);
  for (const file of filesUnder('dist').filter((name) => name.endsWith('.d.ts'))) {
    const twin = inRoot(join('dist/cjs', relative('dist', file)));
    fs.mkdirSync(dirname(twin), { recursive: true });
    fs.copyFileSync(inRoot(file), twin);
  }
}

export async function bundle() {
  const settings = ['package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.types.json'];
  const step = {
    stamp: 'build/bundle.stamp',
    inputs: ['lib', 'scripts', WASM_FILE, ...settings],
    outputs: ['dist', METAFILE],
  };
  await unlessCurrent(step, async () => {
    say('bundling the library');
    fs.rmSync(inRoot('dist'), { recursive: true, force: true });
    await bundleCode(readJson('package.json'));
    emitTypes();
  });
}

await whenMain(import.meta.url, bundle);
