import { readFileSync, utimesSync } from 'node:fs';
import { join, relative } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { prebuildFile } from '../../lib/core/addon-file.js';
import { inRoot } from '../../scripts/common.mjs';
import { scratchFolders, succeed } from './consumer.mjs';

const folder = scratchFolders();
const LOCAL = 'build/Release/quasipath.node';
const PREBUILT = prebuildFile('');
const addon = readFileSync(inRoot(LOCAL));

const bundled = (format) =>
  buildSync({
    entryPoints: [inRoot('lib/core/addon-file.ts')],
    bundle: true,
    platform: 'node',
    format,
    write: false,
    logLevel: 'error',
  }).outputFiles[0].text;

/** A package with the given addons, the oldest first. */
function packageWith(addons) {
  const root = folder({
    'package.json': '{ "name": "quasipath" }',
    'dist/chunks/loader.mjs': bundled('esm'),
    ...addons,
  });
  for (const [age, file] of Object.keys(addons).entries()) utimesSync(join(root, file), age, age);
  return root;
}

/** The addon that a new process loads, or the message of its error. */
function loaded(root, env = {}, loader = './dist/chunks/loader.mjs') {
  const code = `import('${loader}').then((module) => (module.default ?? module).loadAddon()).then(
    () => console.log(Object.keys(require.cache).filter((file) => file.endsWith('.node')).join()),
    (error) => console.log(error.message))`;
  const said = succeed(root, process.execPath, ['-e', code], env).stdout.trim();
  return said.startsWith(root) ? relative(root, said) : said;
}

test('the newer of a local build and a prebuild is loaded', () => {
  expect(loaded(packageWith({ [PREBUILT]: addon, [LOCAL]: addon }))).toBe(LOCAL);
  expect(loaded(packageWith({ [LOCAL]: addon, [PREBUILT]: addon }))).toBe(PREBUILT);
});

test('a binary that does not load gives way to one that does', () => {
  expect(loaded(packageWith({ [PREBUILT]: addon, [LOCAL]: 'for another system' }))).toBe(PREBUILT);
});

test('with no usable addon, the error says why and how to build one', () => {
  const foreign = packageWith({ 'prebuilds/aix-ppc64/quasipath.node': addon });
  expect(loaded(foreign)).toMatch(`no addon for ${process.platform}-${process.arch}`);
  expect(loaded(packageWith({ [PREBUILT]: 'broken' }))).toMatch(/did not load.*build-addon\.mjs/);
});

test('QUASIPATH_ADDON is used, and nothing stands in for it', () => {
  const root = packageWith({ 'other.node': addon, [LOCAL]: addon });
  expect(loaded(root, { QUASIPATH_ADDON: 'other.node' })).toBe('other.node');
  expect(loaded(root, { QUASIPATH_ADDON: 'absent.node' })).toMatch('absent.node did not load');
  expect(loaded(root, { QUASIPATH_ADDON: 'package.json' })).toMatch('path of a .node file');
});

test("an application's CommonJS bundle finds the addon in node_modules", () => {
  const application = folder({
    'package.json': '{ "name": "application" }',
    'out/bundle.cjs': bundled('cjs'),
    'node_modules/quasipath/package.json': '{ "name": "quasipath" }',
    [`node_modules/quasipath/${PREBUILT}`]: addon,
  });
  expect(loaded(application, {}, './out/bundle.cjs')).toBe(`node_modules/quasipath/${PREBUILT}`);
});
