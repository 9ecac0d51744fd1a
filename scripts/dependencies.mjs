// Installs the locked dependencies, unless node_modules already holds them.
import { existsSync } from 'node:fs';
import { inRoot, readJson, run, say, whenMain } from './common.mjs';

/** npm's own record of what it last installed. */
const INSTALLED = 'node_modules/.package-lock.json';

function upToDate() {
  if (!existsSync(inRoot(INSTALLED))) return false;
  const installed = readJson(INSTALLED).packages;
  // This package's own optional dependencies are needed by its type check and its tests.
  const own = Object.keys(readJson('package.json').optionalDependencies).map(
    (name) => `node_modules/${name}`,
  );
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) =>
      path === '' ||
      (optional && !own.includes(path)) ||
      (installed[path]?.version === version && existsSync(inRoot(path))),
  );
}

export function installDependencies() {
  if (upToDate()) return;
  say('installing dependencies');
  // No dependency needs its install script, and this package's own would start a second build.
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  run('npm', args, { shell: process.platform === 'win32' });
}

await whenMain(import.meta.url, installDependencies);
