// Runs the cores' tests on other builds and other processors: `test-on.mjs SETUP [TEST_FILE...]`.
// Vitest itself runs here; the processes that run its tests start through a script of ours.
import * as fs from 'node:fs';
import { ARM64, addonBuiltWith } from './build-addon.mjs';
import { binOf, inRoot, output, run, say, whenMain } from './common.mjs';
import { installDependencies } from './dependencies.mjs';
import { arm64Node } from './registry.mjs';

/** Emulated JavaScript is slow. These few reach every kernel, with every kind of work. */
const EMULATED_TESTS = ['test/core/', 'test/runtime/dispatch', 'test/fuzz/binding'];
const NATIVE_TESTS = [
  'test/core/',
  'test/program/',
  'test/sequences/',
  'test/paths/construction',
  'test/runtime/',
  'test/fuzz/',
];

/** Node.js was not linked against a sanitizer, whose runtime must be the first library to load. */
function preloading(runtime) {
  const paths = [runtime, 'libstdc++.so'].map((name) =>
    output('g++', [`-print-file-name=${name}`]),
  );
  return `LD_PRELOAD=${paths.join(' ')}`;
}

/** The pool on its own, where ThreadSanitizer sees every access. */
function stressPool() {
  const flags = ['-std=c++17', '-O1', '-g', '-fsanitize=thread', '-Wall', '-Wextra', '-Werror'];
  const sources = ['test/native/pool_test.cpp', 'native/runtime/pool.cpp'];
  fs.mkdirSync(inRoot('build'), { recursive: true });
  run('g++', [...flags, '-Inative', ...sources, '-pthread', '-o', 'build/pool-test']);
  run('build/pool-test', [], { timeout: 300_000 });
}

const emulatedX64 = (cpu, instructionSets) => () => ({
  addon: addonBuiltWith(),
  node: ['qemu-x86_64', '-cpu', cpu, process.execPath],
  tests: EMULATED_TESTS,
  instructionSets,
});

const SETUPS = {
  sanitizers: () => ({
    addon: addonBuiltWith({
      CXX: 'g++',
      QUASIPATH_SANITIZE: 'address,undefined,float-cast-overflow',
    }),
    // Node.js frees little at exit, so a search for leaks would report its own.
    node: ['env', preloading('libasan.so'), 'ASAN_OPTIONS=detect_leaks=0', process.execPath],
    tests: NATIVE_TESTS,
  }),
  threads() {
    stressPool();
    // The atomics of Node.js itself are unseen, so its calls into the C library would look like races.
    const options = 'TSAN_OPTIONS=halt_on_error=1:ignore_interceptors_accesses=1';
    return {
      addon: addonBuiltWith({ CXX: 'g++', QUASIPATH_SANITIZE: 'thread' }),
      node: ['env', preloading('libtsan.so'), options, process.execPath],
      tests: ['test/runtime/threads', 'test/runtime/leave'],
    };
  },
  clang: () => ({
    addon: addonBuiltWith({ CXX: 'clang++', QUASIPATH_BUILD_DIR: 'build/clang' }),
    node: [process.execPath],
    tests: NATIVE_TESTS,
  }),
  arm64: () => ({
    addon: addonBuiltWith(ARM64),
    node: arm64Node(),
    // Its kernels run nowhere else, so their points and prices are held to the JS core's.
    tests: [...EMULATED_TESTS, 'test/sequences/sample-points', 'test/runtime/cores'],
    except: 'makes a point uniform|any split|by auto$',
    instructionSets: 'baseline',
  }),
  'without-avx': emulatedX64('Nehalem', 'baseline'),
  // QEMU warns of each feature that it cannot emulate, unless told to leave it out.
  'without-avx512': emulatedX64(
    'Haswell-noTSX,-pcid,-x2apic,-tsc-deadline,-invpcid',
    'avx2,baseline',
  ),
};

function writeLauncher(name, command) {
  const file = inRoot('build/launchers', name);
  const words = command.map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  fs.mkdirSync(inRoot('build/launchers'), { recursive: true });
  fs.writeFileSync(file, `#!/bin/sh\nexec ${words.join(' ')} "$@"\n`, { mode: 0o755 });
  return file;
}

await whenMain(import.meta.url, async ([name, ...files]) => {
  if (!Object.hasOwn(SETUPS, name)) {
    throw new Error(`expected one of ${Object.keys(SETUPS).join(', ')}, received ${name}`);
  }
  installDependencies();
  const { addon, node, tests, except, instructionSets = '' } = SETUPS[name]();
  await (await import('./bundle.mjs')).bundle();
  say(`testing ${addon} on ${name}`);
  const env = {
    FUZZ_SCALE: node[0].startsWith('qemu') ? '0.2' : '1',
    ...process.env,
    QUASIPATH_ADDON: addon,
    QUASIPATH_TEST_NODE: writeLauncher(name, node),
    QUASIPATH_TEST_SETS: instructionSets,
  };
  const usual = except ? [...tests, '--testNamePattern', `^(?!.*(${except}))`] : tests;
  const args = ['run', '--reporter=dot', ...(files.length > 0 ? files : usual)];
  run(process.execPath, [binOf('vitest'), ...args], { env });
});
