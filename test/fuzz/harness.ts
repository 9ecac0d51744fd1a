/** FUZZ_SEED picks other cases than the usual ones, and FUZZ_SCALE multiplies their number. CI sets it to 1. */
import fc from 'fast-check';
import { expect } from 'vitest';
import { QuasipathError } from '../../lib/errors.js';

const { FUZZ_SEED = 1, FUZZ_SCALE = 0.25, QUASIPATH_TEST_NODE: launcher } = process.env;

/** Processor time, which a busy machine does not stretch. A usual case takes a few milliseconds. */
const MOST_SECONDS = launcher ? 100 : 5;
/** A sanitizer or an emulator has memory of its own. */
const MOST_MEGABYTES = launcher ? 4000 : 1000;

/** @param calls How many calls of the library the action makes: the limit on time is for each. */
export function bounded(action, calls = 1) {
  const peak = () => process.resourceUsage().maxRSS / 1024;
  const [before, peakBefore] = [process.cpuUsage(), peak()];
  const outcome = action();
  const { user, system } = process.cpuUsage(before);
  expect((user + system) / 1e6, 'seconds').toBeLessThan(calls * MOST_SECONDS);
  // An earlier test in this process may have set a higher peak.
  if (peak() > peakBefore) expect(peak(), 'megabytes').toBeLessThan(MOST_MEGABYTES);
  return outcome;
}

/**
 * How many of so many whole requests to price. Most of their time is planning, which `npm test` covers
 * in full; another build or processor changes only the kernels, and takes a quarter of them.
 */
export const requestsOf = (runs) => (launcher ? runs / 4 : runs);

/** Fails with the smallest failing case that it can find. */
export function fuzz(runs, arbitrary, check, calls = 1) {
  const property = fc.property(arbitrary, (input) => void bounded(() => check(input), calls));
  fc.assert(property, {
    seed: Number(FUZZ_SEED),
    numRuns: Math.ceil(runs * Number(FUZZ_SCALE)),
    includeErrorInReport: true,
  });
}

/** The result, or undefined after a refusal. Any other exception, or an internal error, is a fault. */
export function resultOf(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof QuasipathError) || error.code === 'internal') throw error;
    expect(error.message).toMatch(/^[^\p{Cc}]{10,600}$/u);
    expect(error.message).not.toMatch(/undefined|\[object/);
    return undefined;
  }
}

/** The path to every value within a value, the empty one first. */
export function pathsIn(value) {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return [[]];
  return [
    [],
    ...Object.entries(value).flatMap(([key, child]) =>
      pathsIn(child).map((path) => [key, ...path]),
    ),
  ];
}

export const valueAt = (value, path) => path.reduce((parent, key) => parent[key], value);

/** A copy in which `change` has replaced the value at a path. */
export function changed(value, [key, ...rest], change) {
  if (key === undefined) return change(value);
  const copy = Array.isArray(value) ? [...value] : { ...value };
  copy[key] = changed(value[key], rest, change);
  return copy;
}

export const JUNK = [
  ...[undefined, null, true, 0, -1, 0.5, 2, NaN, Infinity, -Infinity, 2 ** 53, -1e308, 1n],
  ...[
    '',
    '1',
    'auto',
    '__proto__',
    'constructor',
    '2027-02-30',
    '2030-01-01',
    '\u001b[2J\n',
    'x'.repeat(5000),
  ],
  ...[
    [],
    [[]],
    [null],
    new Array(3),
    [1, 'a'],
    {},
    Object.create(null),
    { length: 2 },
    { type: 'toString' },
  ],
  ...[
    new Float64Array(2),
    new Date(0),
    new Map(),
    Symbol.iterator,
    Math.abs,
    JSON.parse('{"__proto__": {"type": 1}}'),
  ],
];

const EDITS = [
  ...JUNK.map((junk) => () => junk),
  (value) => [value],
  (value) => (Array.isArray(value) ? value.slice(1) : { ...value, extra: 1 }),
  (value) => (Array.isArray(value) ? [...value, value[0]] : value),
  (value) => (Array.isArray(value) ? value.toReversed() : value),
  (value) => (typeof value === 'number' ? -value : value),
  (value) => (typeof value === 'number' ? value + 1 : value),
];

/** Each input with one value, anywhere within it, replaced by junk or slightly altered. */
export function damaged(inputs) {
  const pick = fc.noBias(fc.nat(10_000));
  return fc.tuple(inputs, pick, pick).map(([input, place, edit]) => {
    const paths = pathsIn(input);
    return changed(input, paths[place % paths.length], EDITS[edit % EDITS.length]);
  });
}
