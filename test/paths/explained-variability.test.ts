import { describe, expect, it } from 'vitest';
import type { Construction } from '../../lib/paths/construction.js';
import { uniformTimes } from './factors.js';
import { BACKENDS, brownian, explainedVariability } from './toolkit.js';

type Table = [Construction, string][];

const printed = (fractions: number[]) => fractions.map((share) => share.toFixed(4)).join(' ');
const subsequence = (components: number) => ({ type: 'subsequence', components }) as const;
const partial = { type: 'partial-pca', components: 8 } as const;
const hullWhite = {
  process: { type: 'ornstein-uhlenbeck', meanReversion: 0.1, volatility: 0.01 },
  times: uniformTimes(360, 30),
} as const;
const weights = hullWhite.times.map((time) => Math.exp(-0.09 * time));

describe.each(BACKENDS)('Åkesson and Lehoczky (2000) on the %s core', (backend) => {
  it.each([
    ['standard', '0.0078 0.0155 0.0233 0.0309 0.0386'],
    ['bridge', '0.6680 0.8340 0.8755 0.9170 0.9274'],
    ['pca', '0.8106 0.9006 0.9331 0.9496 0.9596'],
    [partial, '0.8106 0.9006 0.9331 0.9496 0.9596'],
    [subsequence(16), '0.8093 0.8987 0.9306 0.9465 0.9560'],
    [subsequence(32), '0.8103 0.9002 0.9324 0.9488 0.9587'],
  ] satisfies Table)('Table 1: %j', (construction, row) => {
    const request = { process: brownian, times: uniformTimes(256), construction, count: 5 };
    expect(printed(explainedVariability(request, { backend }))).toBe(row);
  });

  it.each([
    ['standard', '0.0033 0.0066 0.0100 0.0133 0.0166'],
    ['bridge', '0.1958 0.4754 0.5934 0.7113 0.7464'],
    ['pca', '0.4785 0.6763 0.7707 0.8238 0.8573'],
    [partial, '0.4785 0.6763 0.7707 0.8238 0.8573'],
  ] satisfies Table)('Table 2: %j', (construction, row) => {
    const request = { ...hullWhite, construction, count: 5 };
    expect(printed(explainedVariability(request, { backend }))).toBe(row);
  });

  // An independent computation of these two rows also falls up to 0.0005 short of the print.
  it.each([
    [15, [0.4754, 0.6701, 0.7616, 0.8121, 0.8432]],
    [30, [0.4777, 0.6747, 0.7683, 0.8207, 0.8536]],
  ])('Table 2: a subsequence of %i', (components, row) => {
    const request = { ...hullWhite, construction: subsequence(components), count: 5 };
    for (const [k, share] of explainedVariability(request, { backend }).entries()) {
      const shortfall = Math.round(1e4 * row[k]) - Math.round(1e4 * share);
      expect(shortfall).toBeGreaterThanOrEqual(0);
      expect(shortfall).toBeLessThanOrEqual(5);
    }
  });

  const weighted = '0.5374 0.7027 0.7822 0.8288 0.8593 0.8808 0.8967';
  it.each([
    ['STD', 'standard', '0.0150 0.0298 0.0444 0.0587 0.0729 0.0868 0.1005'],
    ['BB', 'bridge', '0.0281 0.2459 0.5339 0.5533 0.7113 0.7523 0.7629'],
    ['PC', 'pca', '0.2871 0.5167 0.6470 0.7251 0.7760 0.8113 0.8372'],
    ['WPC', { type: 'pca', weights }, weighted],
    ['WPC, by partial PCA', { ...partial, weights }, weighted],
  ] satisfies [string, Construction, string][])('Table 3: %s', (_, construction, row) => {
    const request = { ...hullWhite, construction, count: 7, weights };
    expect(printed(explainedVariability(request, { backend }))).toBe(row);
  });
});

describe.each(BACKENDS)('Imai and Tan (2002), Table 1, on the %s core', (backend) => {
  const times = [1, 2, 3, 4];
  const matrix = times.map((s) => times.map((t) => Math.min(s, t)));
  const percentages = (fractions: number[]) =>
    fractions.map((share, k) => (100 * (share - (fractions[k - 1] ?? 0))).toPrecision(3)).join(' ');

  // For a covariance matrix, PCA is their LT: Cholesky's factor C, turned by the eigenvectors of CᵀC.
  it.each([
    ['standard', '40.0 30.0 20.0 10.0'],
    ['bridge', '75.0 15.0 5.00 5.00'],
    ['pca', '82.9 10.0 4.26 2.83'],
  ] satisfies Table)('%s, from the process and from its covariance', (construction, column) => {
    for (const path of [
      { process: brownian, times },
      { process: { type: 'covariance', matrix } } as const,
    ]) {
      const fractions = explainedVariability({ ...path, construction, count: 4 }, { backend });
      expect(percentages(fractions)).toBe(column);
    }
  });
});

it('all the normals explain all the variance, across assets and past one chunk', () => {
  const process = { ...brownian, volatility: [0.1, 0.4, 0], correlation: 0.3 };
  const times = { steps: 300, maturity: 2 };
  const fractions = explainedVariability({ process, times, construction: 'pca', count: 900 });
  expect(fractions[598]).toBeLessThan(1 - 1e-9);
  expect(fractions[599]).toBeCloseTo(1, 12);
});

it.each([
  [{ count: 3 }, 'count'],
  [{ weights: [1] }, 'weights'],
  [{ weights: [0, 0] }, 'weights'],
  [{ weights: [1, -1] }, 'weights[1]'],
  [{ process: { ...brownian, volatility: 0 } }, 'process'],
])('refuses %j', (fields, path) => {
  const request = { process: brownian, times: [1, 2], count: 1, ...fields };
  expect(() => explainedVariability(request)).toThrow(expect.objectContaining({ path }));
});
