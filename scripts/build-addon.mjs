// Compiles the addon, and prints its path. docs/contributing.md lists the settings.
import { existsSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import {
  binOf,
  inRoot,
  isInstalled,
  output,
  replaceFile,
  root,
  run,
  say,
  unlessCurrent,
  whenMain,
} from './common.mjs';
import { vendorEigen } from './eigen.mjs';

const ADDON = 'Release/quasipath.node';
const JOBS = process.env.JOBS || String(availableParallelism());
const {
  QUASIPATH_BUILDER: builder,
  QUASIPATH_SANITIZE: sanitize,
  QUASIPATH_WERROR: werror,
  QUASIPATH_BUILD_DIR: namedFolder,
} = process.env;

/** A build in a folder of its own is loaded only through QUASIPATH_ADDON, and is never packed. */
const ownFolder = namedFolder || (sanitize && `build/sanitize-${sanitize.replaceAll(',', '-')}`);
const cmakeFolder = inRoot(ownFolder || 'build/cmake');
const addonFile = inRoot(ownFolder || 'build', ADDON);

function cmakeJs(...args) {
  const shared = ['--out', cmakeFolder, '--log-level', 'error'];
  // Where ccache is the compiler's launcher, this lets copies of the tree share their objects.
  const env = { CCACHE_BASEDIR: root, ...process.env };
  run(process.execPath, [binOf('cmake-js'), ...args, ...shared], { env });
}

function configureCmake() {
  const configure = () => cmakeJs('configure', `--CDNODE_EXECUTABLE=${process.execPath}`);
  const cache = join(cmakeFolder, 'CMakeCache.txt');
  const cached = existsSync(cache);
  try {
    configure();
  } catch (error) {
    if (!cached) throw error;
    // CMake refuses a cache that was made in another folder or for another generator.
    rmSync(cache, { force: true });
    configure();
  }
}

function buildWithCmake() {
  cmakeJs('build', '--parallel', JOBS);
  if (!ownFolder) replaceFile(join(cmakeFolder, ADDON), addonFile);
}

/** node-gyp is a development dependency; an installed package uses the copy that npm carries. */
function nodeGyp() {
  const prefix = dirname(dirname(process.execPath));
  const besideNode = ['lib', '.'].map((folder) =>
    join(prefix, folder, 'node_modules/npm/node_modules/node-gyp/bin/node-gyp.js'),
  );
  try {
    return binOf('node-gyp');
  } catch {
    const script = process.env.npm_config_node_gyp ?? besideNode.find(existsSync);
    if (!script) throw new Error('neither CMake nor node-gyp is installed');
    return script;
  }
}

function buildWithGyp() {
  // Node's own headers, where it came with them, spare a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include/node/common.gypi')) ? ['--nodedir', prefix] : [];
  // The file may be CMake's, which make would take for up to date.
  rmSync(addonFile, { force: true });
  const args = ['configure', 'build', '--jobs', JOBS, '--loglevel=error', ...headers];
  run(process.execPath, [nodeGyp(), ...args]);
}

/** node-gyp stands in where CMake is missing or cannot configure; a compile error is final. */
function chooseBuild() {
  if (builder && builder !== 'cmake-js' && builder !== 'node-gyp') {
    throw new Error(`QUASIPATH_BUILDER: expected cmake-js or node-gyp, received ${builder}`);
  }
  if (builder === 'node-gyp') {
    if (ownFolder) throw new Error('QUASIPATH_SANITIZE and QUASIPATH_BUILD_DIR need cmake-js');
    return buildWithGyp;
  }
  try {
    if (!isInstalled('cmake')) throw new Error('CMake is not installed');
    configureCmake();
    return buildWithCmake;
  } catch (error) {
    if (builder || ownFolder) throw error;
    say(`${error.message}; using node-gyp`);
    return buildWithGyp;
  }
}

export async function buildAddon() {
  if (process.platform === 'win32') {
    throw new Error('the addon does not compile on Windows: use a release tarball, or WSL');
  }
  const step = {
    stamp: join(ownFolder || 'build', 'addon.stamp'),
    inputs: ['native', 'CMakeLists.txt', 'binding.gyp', 'package-lock.json'],
    outputs: [addonFile],
    settings: [builder, sanitize, werror, process.platform, process.arch].join(),
  };
  await unlessCurrent(step, async () => {
    say('compiling the native core');
    await vendorEigen();
    chooseBuild()();
    // Any other may need a sanitizer's runtime, or another processor.
    if (!ownFolder) run(process.execPath, ['-e', 'require(process.argv[1])', addonFile]);
  });
  return addonFile;
}

export const ARM64 = { CXX: 'aarch64-linux-gnu-g++', QUASIPATH_BUILD_DIR: 'build/arm64' };

/** Builds the addon with warnings as errors, unless it is the usual one, and gives its path. */
export function addonBuiltWith(settings) {
  const own = settings && { QUASIPATH_WERROR: '1', QUASIPATH_BUILDER: 'cmake-js', ...settings };
  const env = { ...process.env, ...own };
  return output(process.execPath, ['scripts/build-addon.mjs'], { env }).split('\n').at(-1);
}

await whenMain(import.meta.url, async () => console.log(await buildAddon()));
