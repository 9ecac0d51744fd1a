import { describe, expect, it } from 'vitest';
import { dot } from '../../lib/math/vectors.js';
import { BACKENDS, brownian, effectiveDimension } from './toolkit.js';

describe.each(BACKENDS)('on the %s core', (backend) => {
  const steps = 64;
  const path = { process: brownian, times: { steps, maturity: 1 } };
  const average = Array(steps).fill(1 / steps);

  it('the average of a path built step by step leaves out a sum of squares', () => {
    // Normal k moves steps − k + 1 values.
    const squares = (n: number) => (n * (n + 1) * (2 * n + 1)) / 6;
    const found = effectiveDimension(average, { ...path, construction: 'standard' }, { backend });
    expect(squares(14) / squares(steps)).toBeGreaterThan(0.01);
    expect(found.dimension).toBe(steps - 13);
    expect(found.explained).toBeCloseTo(1 - squares(13) / squares(steps), 13);
  });

  it('a bridge gives the last value to one normal, and PCA 96/π⁴ of the average', () => {
    const last = average.map((_, j) => Number(j === steps - 1));
    expect(effectiveDimension(last, path, { backend })).toEqual({ dimension: 1, explained: 1 });
    const request = { ...path, construction: 'pca', fraction: 0.9 } as const;
    const { dimension, explained } = effectiveDimension(average, request, { backend });
    expect(dimension).toBe(1);
    expect(explained).toBeCloseTo(96 / Math.PI ** 4, 3);
  });

  it.each(['bridge', 'pca'] as const)(
    'sampling agrees with the exact answer for %s',
    (construction) => {
      const request = { ...path, construction };
      const exact = effectiveDimension(average, request, { backend });
      const sampled = effectiveDimension((x) => dot(x, average), request, { backend });
      expect(sampled.dimension).toBe(exact.dimension);
      // The remainder's relative standard error is at most √(2/8192).
      expect(Math.abs((1 - sampled.explained) / (1 - exact.explained) - 1)).toBeLessThan(0.06);
    },
  );

  it('a product on the unit cube has its known partial variances', () => {
    // Var E[f | first k] = Π(1 + c²/12) − 1.
    const slopes = Array.from({ length: 20 }, (_, j) => 2 * 0.6 ** j);
    const variance = (k: number) =>
      slopes.slice(0, k).reduce((p, c) => p * (1 + (c * c) / 12), 1) - 1;
    const f = (u: Float64Array) => slopes.reduce((p, c, j) => p * (1 + c * (u[j] - 0.5)), 1);
    const { dimension, explained } = effectiveDimension(f, { dimension: 20 }, { backend });
    expect(variance(dimension - 1) / variance(20)).toBeLessThan(0.99);
    expect(variance(dimension) / variance(20)).toBeGreaterThan(0.99);
    expect(explained).toBeCloseTo(variance(dimension) / variance(20), 3);
  });
});

it('a constant needs no coordinate, and a function of the last needs all', () => {
  expect(effectiveDimension(() => 3, { dimension: 4 }).dimension).toBe(0);
  expect(effectiveDimension([0, 0], { dimension: 2 }).dimension).toBe(0);
  expect(
    effectiveDimension((z) => z[0] * z[8], { dimension: 9, measure: 'gaussian' }).dimension,
  ).toBe(9);
});

it.each([
  [[1], {}, 'f'],
  ['sum', {}, 'f'],
  [[1, 1], { points: 100 }, 'points'],
  [[1, 1], { seed: 0 }, 'seed'],
  [[1, 1], { fraction: 99 }, 'fraction'],
  [() => Number.NaN, {}, 'f'],
])('refuses %j with %j', (f, fields, path) => {
  expect(() => effectiveDimension(f as number[], { dimension: 2, ...fields })).toThrow(
    expect.objectContaining({ path }),
  );
});
