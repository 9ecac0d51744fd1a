import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { nativeCore } from '../../lib/core/native.js';
import { addon } from '../cores.js';

/** An emulator shows its guest the host's /proc, so scripts/test-on.mjs says what it emulates. */
function expectedSets() {
  if (process.env.QUASIPATH_TEST_SETS) return process.env.QUASIPATH_TEST_SETS.split(',');
  const flags = new Set(readFileSync('/proc/cpuinfo', 'utf8').split(/\s+/));
  const has = (...names) => names.every((name) => flags.has(name));
  if (!has('avx2', 'fma', 'bmi2')) return ['baseline'];
  return [
    ...(has('avx512f', 'avx512dq', 'avx512bw', 'avx512vl') ? ['avx512'] : []),
    'avx2',
    'baseline',
  ];
}

test.runIf(existsSync('/proc/cpuinfo'))(
  "the addon offers the processor's instruction sets, and no other",
  () => {
    expect(addon.instructionSets()).toEqual(expectedSets());
  },
);

test('an instruction set that the processor lacks is refused by name', () => {
  expect(() => nativeCore(addon, 'sve')).toThrow(
    /^QUASIPATH_SIMD: expected one of .*baseline, received "sve"/,
  );
});
