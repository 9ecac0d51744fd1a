import { samplePoints } from 'quasipath/js';
import { describe, expect, it } from 'vitest';
import { coverageOf, fitRate, median, rootMeanSquare } from '../../lib/study/statistics.js';

/** Errors of size samples^−rate, from `shape` of two uniforms. */
function sizesOf(seed, rate, runs, shape) {
  const u = samplePoints({ sequence: 'random', dimension: 2 * runs, count: 6, seed });
  return Array.from({ length: 6 }, (_, k) => ({
    samples: 64 << k,
    errors: Array.from({ length: runs }, (_, i) => {
      const at = 2 * (k * runs + i);
      return shape(u[at], u[at + 1]) * (64 << k) ** -rate;
    }),
  }));
}

describe('the fitted rate', () => {
  it.each([
    ['normal', 32, (u, v) => Math.sqrt(-2 * Math.log(u)) * Math.cos(2 * Math.PI * v)],
    ['normal', 4, (u, v) => Math.sqrt(-2 * Math.log(u)) * Math.cos(2 * Math.PI * v)],
    ['heavy-tailed', 32, (u, v) => Math.log(u / v)],
  ])('has an honest interval for %s errors over %i runs', (_, runs, shape) => {
    const fits = Array.from({ length: 600 }, (_, seed) =>
      fitRate(sizesOf(seed, 0.8, runs, shape), 0.95),
    );
    const held = fits.filter(({ interval: [low, high] }) => low <= 0.8 && 0.8 <= high);
    // Three standard errors below 95% of 600.
    expect(held.length / fits.length).toBeGreaterThan(0.923);
    const actual = rootMeanSquare(fits.map(({ value }) => value - 0.8));
    expect(rootMeanSquare(fits.map(({ standardError }) => standardError))).toBeLessThan(
      1.4 * actual,
    );
  });

  it('is that of an ordinary regression where each size has one error', () => {
    // scipy.stats.linregress of log error on log samples.
    const sizes = [1, 0.6, 0.2, 0.15].map((error, k) => ({ samples: 2 ** k, errors: [error] }));
    const { value, standardError } = fitRate(sizes, 0.95);
    expect(value).toBeCloseTo(0.979585928322, 9);
    expect(standardError).toBeCloseTo(0.151495830275, 9);
  });

  it.each([
    ['one size', [{ samples: 8, errors: [1, 2, 3] }]],
    ['equal sizes', [8, 8].map((samples) => ({ samples, errors: [1, 2, 3] }))],
    ['two single errors', [8, 16].map((samples) => ({ samples, errors: [1 / samples] }))],
  ])('is absent for %s', (_, sizes) => expect(fitRate(sizes, 0.95)).toBeNull());
});

// From scipy.stats.binomtest, with method="wilson".
it.each([
  [81, 263, 0.2553, 0.3662],
  [0, 20, 0, 0.1611],
  [29, 29, 0.883, 1],
])("gives Wilson's interval for %i of %i", (hits, trials, low, high) => {
  const { interval } = coverageOf(
    Array.from({ length: trials }, (_, i) => i < hits),
    0.95,
  );
  expect(interval[0]).toBeCloseTo(low, 4);
  expect(interval[1]).toBeCloseTo(high, 4);
});

it('takes medians, and root mean squares whose squares would underflow', () => {
  expect([median([9, 1, 10]), median([4, 1, 30, 2])]).toEqual([9, 3]);
  expect(rootMeanSquare([3e-200, -4e-200]) / 1e-200).toBeCloseTo(Math.sqrt(12.5), 12);
});
