import { defineConfig } from 'vitest/config';

// Set by scripts/test-on.mjs. Vitest starts its workers with process.execPath.
const launcher = process.env.QUASIPATH_TEST_NODE;
if (launcher) process.execPath = launcher;

// These install and compile the package several times, so they run only when asked for. So do the
// tests of test/browser, which need Chromium.
const SLOW = {
  package: 'test/package/**/*.slow.test.{ts,mjs}',
  release: 'test/release/**/*.test.mjs',
};

export default defineConfig(({ mode }) => ({
  test:
    mode in SLOW
      ? {
          include: [SLOW[mode]],
          testTimeout: 600_000,
          hookTimeout: 600_000,
          fileParallelism: false,
        }
      : {
          include: [`test/${mode === 'browser' ? 'browser/' : ''}**/*.test.{ts,mjs}`],
          exclude: mode === 'browser' ? [] : [...Object.values(SLOW), 'test/browser/**'],
          testTimeout: launcher ? 600_000 : 240_000,
          // A worker keeps the library loaded, and warm, from one file to the next.
          isolate: false,
          hookTimeout: 60_000,
          // By default one processor is left idle, which on two doubles the time.
          maxWorkers: '100%',
        },
}));
