// Installs from a git URL, in the ways that package managers do it. There is no compiler here.
import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { inRoot } from '../../scripts/common.mjs';
import { nodeFor, tool } from '../../scripts/registry.mjs';
import { EUROPEAN, gitUrlOfTree, priceIn, scratchFolders, succeed } from '../package/consumer.mjs';

const folder = scratchFolders();
const project = (files) =>
  folder({ 'package.json': '{ "name": "consumer", "private": true }', ...files });
const NO_COMPILER = {
  CXX: '/absent',
  QUASIPATH_WASM_CXX: '/absent',
  EIGEN3_INCLUDE_DIR: inRoot('vendor/eigen'),
};

let url;
beforeAll(() => {
  url = gitUrlOfTree(folder());
});

test('npm, with --omit=optional', () => {
  const cwd = project();
  succeed(cwd, 'npm', ['install', '--omit=optional', url], NO_COMPILER);
  expect(priceIn(cwd).backend).toBe('js');
  expect(existsSync(join(cwd, 'node_modules/bullmq'))).toBe(false);
});

/** Gives a way to run npm 12, which needs a later Node.js. */
function npm12() {
  const node = nodeFor('linux-x64', '24.24.0');
  const npm = tool('npm', '12.2.3');
  const PATH = [dirname(node), join(npm, '../.bin'), process.env.PATH].join(delimiter);
  return (cwd, args) =>
    succeed(cwd, node, [`${npm}/bin/npm-cli.js`, ...args, '--allow-git=all'], {
      ...NO_COMPILER,
      PATH,
    });
}
const thisNpm = () => (cwd, args) => succeed(cwd, 'npm', args, NO_COMPILER);

test('npm 12, with --allow-git', () => {
  const cwd = project();
  npm12()(cwd, ['install', url]);
  expect(priceIn(cwd).backend).toBe('js');
});

test.each([
  ['npm', thisNpm],
  ['npm 12', npm12],
])('%s, with --global', (_, npm) => {
  const [cwd, prefix] = [folder({ 'trade.json': JSON.stringify(EUROPEAN) }), folder()];
  npm()(cwd, ['install', '--global', '--prefix', prefix, url]);
  const { stdout } = succeed(cwd, join(prefix, 'bin/quasipath'), ['price', 'trade.json', '--json']);
  expect(JSON.parse(stdout).backend).toBe('js');
  // This fails if any dependency is missing.
  succeed(cwd, 'npm', ['ls', '--global', '--prefix', prefix, '--all']);
});

test('pnpm', () => {
  const cwd = project({ 'pnpm-workspace.yaml': 'dangerouslyAllowAllBuilds: true\n' });
  const pnpm = `${tool('pnpm', '10.34.10')}/bin/pnpm.cjs`;
  succeed(cwd, process.execPath, [pnpm, 'add', '--store-dir', folder(), url], NO_COMPILER);
  expect(priceIn(cwd).backend).toBe('js');
});

test('npm pack --dry-run, in a fresh clone', () => {
  const clone = folder();
  gitUrlOfTree(clone);
  const env = { ...NO_COMPILER, CXX: 'g++' };
  const [{ files }] = JSON.parse(
    succeed(clone, 'npm', ['pack', '--dry-run', '--json'], env).stdout,
  );
  expect(files.map(({ path }) => path)).toContain('dist/index.js');
});
