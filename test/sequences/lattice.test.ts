import { expect, test } from 'vitest';
import { defaultVector } from '../../lib/sequences/lattice.js';
import { draw, moment, replicateMeans } from './draw.js';

const lattice = (request) => draw({ sequence: 'lattice', ...request });

/** The squared worst-case error that the search minimizes, by its definition. */
function squaredError(vector, count) {
  let sum = 0;
  for (let k = 0; k < count; k++) {
    let product = 1;
    for (let j = 0; j < vector.length; j++) {
      const x = (Math.imul(k, vector[j]) & (count - 1)) / count;
      product *= 1 + (x * (x - 1) + 1 / 6) / (j + 1);
    }
    sum += product - 1;
  }
  return sum / count;
}

test("the first 2^m points are the rule k·z/2^m of the user's vector", () => {
  const generatingVector = [1, 433461, 315689];
  for (const count of [8, 256]) {
    const points = lattice({ generatingVector, dimension: 3, count, randomization: 'none' });
    const seen = new Set();
    for (let i = 0; i < count; i++) {
      const k = points[3 * i] * count;
      seen.add(k);
      const expected = generatingVector.map((z) => ((k * z) % count) / count);
      expect([...points.subarray(3 * i, 3 * i + 3)]).toEqual(expected);
    }
    expect(seen.size).toBe(count);
  }
});

test('the tent is 1 − |2x − 1| of the shifted lattice', () => {
  const shifted = lattice({ dimension: 5, count: 64 });
  const folded = lattice({ dimension: 5, count: 64, tent: true });
  for (const [i, x] of shifted.entries()) expect(folded[i]).toBeCloseTo(1 - Math.abs(2 * x - 1), 9);
});

test('the tent raises the rate on a smooth integrand from 1/N to nearly 1/N²', () => {
  const rate = (tent) => {
    const error = (count) => {
      const request = { sequence: 'lattice', dimension: 2, count, tent };
      const means = replicateMeans(request, 50, (x, at) => x[at] * Math.exp(x[at + 1]));
      return Math.sqrt(moment(means, (Math.E - 1) / 2, 2));
    };
    return Math.log2(error(2 ** 6) / error(2 ** 14)) / 8;
  };
  expect(rate(false)).toBeGreaterThan(0.85);
  expect(rate(true)).toBeGreaterThan(1.7);
});

test('the default vector has 4,096 odd components, none repeated or mirrored', () => {
  const residues = [...defaultVector()].map((z) => Math.min(z % 2 ** 20, 2 ** 20 - (z % 2 ** 20)));
  expect(residues.every((z) => z % 2 === 1)).toBe(true);
  expect(new Set(residues).size).toBe(4096);
});

test.each([
  [8, 4096],
  [10, 100],
  [14, 100],
  [17, 20],
  [20, 8],
])('at 2^%i points in %i dimensions it beats the best of ten random vectors', (m, dimension) => {
  const words = draw({ sequence: 'random', dimension, count: 10 }).map((u) => (u * 2 ** 31) | 1);
  const rivals = Array.from({ length: 10 }, (_, i) =>
    squaredError(Uint32Array.from(words.subarray(i * dimension, (i + 1) * dimension)), 2 ** m),
  );
  const own = squaredError(defaultVector().subarray(0, dimension), 2 ** m);
  expect(own).toBeLessThan(Math.min(...rivals));
});
