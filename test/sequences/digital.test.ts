import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compositions, draw, fullestBox, moment, PAIRINGS, replicateMeans } from './draw.js';

const plain = (sequence, dimension, count, skip = 0) => [
  ...draw({ sequence, dimension, count, skip, randomization: 'none' }),
];
const scramblesOf = (name) =>
  PAIRINGS.filter((p) => p.sequence.endsWith(name) && p.randomization !== 'shift');

test("Faure's first nine points in base 3 are the textbook's", () => {
  const ninths = [0, 0, 0, 3, 3, 3, 6, 6, 6, 1, 4, 7, 4, 7, 1, 7, 1, 4, 2, 8, 5, 5, 2, 8, 8, 5, 2];
  expect(plain('faure', 3, 9)).toEqual(ninths.map((n) => n / 9));
});

test("plain Halton equals SciPy 1.10.1's", () => {
  const point = plain('halton', 1000, 1, 12345);
  const expected = {
    0: 0.60955810546875,
    1: 0.24635472234923536,
    2: 0.190272,
    99: 0.8189291412835135,
    999: 0.5589089690969278,
  };
  for (const [j, value] of Object.entries(expected)) expect(point[j]).toBeCloseTo(value, 15);
});

test.each(scramblesOf('faure'))(
  'aligned blocks of $sequence under $randomization are (0, m, s)-nets',
  (pairing) => {
    const shapes = [
      [1, 2, 8],
      [2, 2, 7],
      [3, 3, 5],
      [4, 5, 3],
      [5, 5, 3],
      [7, 7, 3],
      [10, 11, 2],
    ];
    const property = fc.property(
      fc.constantFrom(...shapes),
      fc.nat(2 ** 23),
      fc.nat(),
      ([dimension, base, m], block, seed) => {
        const count = base ** m;
        const points = draw({ ...pairing, dimension, count, skip: block * count, seed });
        for (const digits of compositions(m, dimension)) {
          const cuts = digits.map((k, j) => [j, base ** k]);
          expect(fullestBox(points, dimension, cuts)).toBe(1);
        }
      },
    );
    fc.assert(property, { seed: 2, numRuns: 15 });
  },
);

test.each(['faure', 'generalized-faure'])('%s is a net in base 101', (sequence) => {
  const points = draw({ sequence, dimension: 100, count: 101 ** 2 });
  for (const [j, k] of [
    [0, 1],
    [7, 99],
    [98, 99],
  ]) {
    expect(
      fullestBox(points, 100, [
        [j, 101],
        [k, 101],
      ]),
    ).toBe(1);
    expect(fullestBox(points, 100, [[k, 101 ** 2]])).toBe(1);
  }
});

test('generalized Faure leaves the diagonal on which Faure starts', () => {
  expect(new Set(plain('faure', 100, 1, 1)).size).toBe(1);
  expect(new Set(plain('generalized-faure', 100, 1, 1)).size).toBe(100);
});

test.each(scramblesOf('halton'))('Halton under $randomization stays stratified', (pairing) => {
  const property = fc.property(fc.nat(), fc.nat(), (skip, seed) => {
    const points = draw({ ...pairing, dimension: 3, count: 8 * 9 * 5, skip, seed });
    expect(
      fullestBox(points, 3, [
        [0, 8],
        [1, 9],
        [2, 5],
      ]),
    ).toBe(1);
  });
  fc.assert(property, { seed: 3, numRuns: 10 });
  const last = draw({ ...pairing, dimension: 300, count: 1987, skip: 4e9 });
  expect(fullestBox(last, 300, [[299, 1987]])).toBe(1);
});

test.each([
  [3, 81],
  [11, 121],
  [31, 31],
  [37, 37],
])('owen in base %i has the variance and tails of uniform permutations', (base, count) => {
  const request = { sequence: 'faure', dimension: base, count };
  const means = replicateMeans(request, 8000, (x, at) => x[at + 1]);
  const variance = moment(means, 0.5, 2);
  expect(Math.abs(variance * 12 * count ** 3 - 1)).toBeLessThan(0.065);
  expect(Math.abs(moment(means, 0.5, 4) / variance ** 2 - 3)).toBeLessThan(0.25);
});

test('owen leaves no lattice in the first digit, as linear does', () => {
  const product = (x, at) => (x[at] - 0.5) * (x[at + 1] - 0.5);
  const kurtosis = (randomization) => {
    const request = { sequence: 'faure', dimension: 101, count: 101, randomization };
    const means = replicateMeans(request, 3000, product);
    return moment(means, 0, 4) / moment(means, 0, 2) ** 2;
  };
  expect(kurtosis('owen')).toBeLessThan(4);
  expect(kurtosis('linear')).toBeGreaterThan(10);
});

test("Tan and Boyle's variants share permutations as they describe", () => {
  const origin = (randomization) =>
    draw({ sequence: 'faure', dimension: 7, count: 1, randomization });
  // A: every digit of a coordinate is the same c, which makes c/(b − 1).
  const sixths = [...origin('permutation-per-dimension')].map((x) => 6 * x);
  for (const c of sixths) expect(c).toBeCloseTo(Math.round(c), 8);
  expect(new Set(sixths).size).toBeGreaterThan(1);
  // B: every coordinate has the same digits.
  expect(new Set(origin('permutation-per-digit')).size).toBe(1);
});
