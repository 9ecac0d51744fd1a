import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { threefry } from '../../lib/core/js/sequences/threefry.js';
import { meanAndDeviation } from '../../lib/math/statistics.js';
import { CORES, compositions, draw, fullestBox, moment, replicateMeans } from './draw.js';

const digest = (values) => createHash('sha256').update(values).digest('hex');

describe("plain Sobol equals SciPy 1.10.1's qmc.Sobol(scramble=False)", () => {
  // SHA-256 of the row-major doubles.
  test.each([
    [8, 0, 1024, 'fd43225480dce38fee22ef3593d0a8d9118a7c7f6d98865dc8b6bfea2af5bcb9'],
    [21201, 0, 64, 'e91792dae0ac9c8a2d46c25e4d02885e79cd779ade4c8e69bd043592377be796'],
    [1111, 65500, 100, '23ab0925d7649d3f4bea5b59f3d9f624195247c94aea18f4e18000bb8f2e09db'],
  ])('%i dimensions from point %i', (dimension, skip, count, expected) => {
    for (const core of CORES) {
      const points = draw({ dimension, skip, count, randomization: 'none' }, 0, core);
      expect(digest(points)).toBe(expected);
    }
  });

  test('in all 30 of its direction numbers, in every dimension', () => {
    const dimension = 21201;
    const directions = new Float64Array(30 * dimension);
    for (let bit = 0; bit < 30; bit++) {
      // The Gray code of 2^(k+1) − 1 is 2^k.
      const point = draw({ dimension, skip: 2 ** (bit + 1) - 1, count: 1, randomization: 'none' });
      for (let j = 0; j < dimension; j++) directions[30 * j + bit] = point[j];
    }
    expect(digest(directions)).toBe(
      '9c382e5518afcef9575ba4b87a4fa0b894d9a4357d82007331b0a6774ce5102a',
    );
  });
});

test.each(['none', 'owen', 'linear', 'digital-shift', 'digit-permutation'])(
  'under %s, aligned blocks are (t, m, s)-nets with t = 0, 0, 1, 3',
  (randomization) => {
    const property = fc.property(
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 3, max: 9 }),
      fc.nat(2 ** 22),
      fc.nat(),
      (dimension, m, block, seed) => {
        const t = [0, 0, 1, 3][dimension - 1];
        const count = 2 ** m;
        const points = draw({ dimension, count, skip: block * count, randomization, seed });
        for (const digits of compositions(m - t, dimension)) {
          const cuts = digits.map((k, j) => [j, 2 ** k]);
          expect(fullestBox(points, dimension, cuts)).toBe(2 ** t);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 30 });
  },
);

test('owen reaches an error of N^-3/2 on a smooth integrand, and a digital shift only 1/N', () => {
  const f = (x, at) => x[at] * Math.exp(x[at + 1]);
  const rate = (randomization) => {
    const error = (count) => {
      const means = replicateMeans({ dimension: 2, count, randomization }, 200, f);
      return Math.sqrt(moment(means, (Math.E - 1) / 2, 2));
    };
    return Math.log2(error(2 ** 6) / error(2 ** 14)) / 8;
  };
  // The theory's factor √log N takes up to 0.08 off the exponent over this range.
  expect(rate('owen')).toBeGreaterThan(1.38);
  expect(rate('digital-shift')).toBeLessThan(1.1);
});

test.each([128, 1024])('hashing scrambles %i points as a true nested scramble would', (count) => {
  // A true scramble leaves one independent uniform point in each stratum: the mean of x is then
  // nearly normal with variance 1/(12N³). The bounds are about four standard errors.
  const means = replicateMeans({ dimension: 1, count }, 16_000, (x, at) => x[at]);
  const variance = moment(means, 0.5, 2);
  expect(Math.abs(variance * 12 * count ** 3 - 1)).toBeLessThan(0.045);
  expect(Math.abs(moment(means, 0.5, 4) / variance ** 2 - 3)).toBeLessThan(0.16);
  let covered = 0;
  for (let at = 0; at < means.length; at += 16) {
    const [mean, deviation] = meanAndDeviation(means.slice(at, at + 16));
    if (Math.abs(mean - 0.5) <= (2.13145 * deviation) / 4) covered++;
  }
  expect(Math.abs(covered - 950)).toBeLessThan(28);
});

// From the Random123 library of Salmon, Moraes, Dror and Shaw (2011).
test.each([
  [
    [0, 0],
    [0, 0],
    [0x6b200159, 0x99ba4efe],
  ],
  [
    [0xffffffff, 0xffffffff],
    [0xffffffff, 0xffffffff],
    [0x1cb996fc, 0xbb002be7],
  ],
  [
    [0x13198a2e, 0x03707344],
    [0x243f6a88, 0x85a308d3],
    [0xc4923a9c, 0x483df7a0],
  ],
])('Threefry-2x32-20 gives its known answer for key %j', (key, counter, expected) => {
  const out = new Uint32Array(2);
  threefry(Uint32Array.from(key), counter[0], counter[1], out);
  expect([...out]).toEqual(expected);
});
