import fc from 'fast-check';
import { expect, test } from 'vitest';
import { draw, fullestBox, moment, replicateMeans, sameBits } from './draw.js';

const sequence = 'latin-hypercube';

test('a Latin hypercube of any size has one point in each stratum', () => {
  const property = fc.property(fc.integer({ min: 1, max: 3000 }), fc.nat(), (count, seed) => {
    const points = draw({ sequence, dimension: 3, count, seed });
    for (let j = 0; j < 3; j++) expect(fullestBox(points, 3, [[j, count]])).toBe(1);
  });
  fc.assert(property, { seed: 4, numRuns: 40 });
});

test('a Latin hypercube of 2^m points holds all the smaller ones', () => {
  const points = draw({ sequence, dimension: 4, count: 1024 });
  for (let count = 1; count <= 1024; count *= 2) {
    const head = points.slice(0, 4 * count);
    expect(sameBits(head, draw({ sequence, dimension: 4, count }))).toBe(true);
    for (let j = 0; j < 4; j++) expect(fullestBox(head, 4, [[j, count]])).toBe(1);
  }
});

test.each([
  { sequence, count: 256 },
  { sequence, count: 300 },
  { sequence: 'sobol', supercube: 1, count: 256 },
  { sequence: 'lattice', supercube: 1, count: 256 },
  { sequence: 'halton', supercube: 1, count: 129 },
  { sequence: 'faure', supercube: 3, count: 243 },
])('between groups, %j is as good as independent permutations', (request) => {
  // Those give a product of centred uniforms the variance 1/(144(N − 1)), and normal tails.
  const product = (x, at) => (x[at + 3] - 0.5) * (x[at + 6] - 0.5);
  const means = replicateMeans({ ...request, dimension: 7 }, 6000, product);
  const variance = moment(means, 0, 2);
  expect(Math.abs(variance * 144 * (request.count - 1) - 1)).toBeLessThan(0.1);
  expect(moment(means, 0, 4) / variance ** 2).toBeLessThan(3.5);
});

test.each([
  ['sobol', 64],
  ['sobol', 50],
  ['lattice', 128],
  ['faure', 81],
  ['generalized-faure', 30],
  ['halton', 100],
])('each group of a supercube of %s has the same %i points in another order', (name, count) => {
  const request = { sequence: name, randomization: 'none', count };
  const points = draw({ ...request, dimension: 9, supercube: 3 });
  const rowsOf = (values, width, from) =>
    Array.from({ length: count }, (_, i) =>
      values
        .subarray(i * width + from)
        .slice(0, 3)
        .join(),
    );
  const own = rowsOf(draw({ ...request, dimension: 3 }), 3, 0);
  const groups = [0, 3, 6].map((from) => rowsOf(points, 9, from));
  expect(groups[0]).toEqual(own);
  expect(new Set(groups.map(String)).size).toBe(3);
  for (const group of groups) expect(group.toSorted()).toEqual(own.toSorted());
});

test.each(['owen', 'linear'])('each group is a net under its own %s scramble', (randomization) => {
  const points = draw({ dimension: 6, supercube: 2, count: 256, randomization });
  for (const j of [0, 2, 4])
    expect(
      fullestBox(points, 6, [
        [j, 16],
        [j + 1, 16],
      ]),
    ).toBe(1);
  expect(new Set(points).size).toBe(points.length);
});

test.each([
  ['sobol', 21201],
  ['lattice', 4096],
  ['halton', 3500],
])('padding %s past %i dimensions changes none of them, and stratifies the rest', (name, own) => {
  const dimension = own + 5;
  const padded = draw({ sequence: name, dimension, count: 32 });
  const unpadded = draw({ sequence: name, dimension: own, count: 32 });
  expect(sameBits(padded.slice(-dimension, -5), unpadded.slice(-own))).toBe(true);
  expect(fullestBox(padded, dimension, [[own, 32]])).toBe(1);
});
