import { describe, expect, it } from 'vitest';
import { analyticPrice, call, expectWithinError, flat, simulate, still, worth } from './support.js';

describe('lookbacks', () => {
  const lookback = { type: 'lookback', ...call };

  it.each([
    ['call', 100, 130 - 100],
    ['put', 100, 100 - 80],
    ['call', 'floating', 100 * Math.exp(0.05) - 80],
    ['put', 'floating', 130 - 100 * Math.exp(0.05)],
  ])('take the right extreme for a %s struck at %s', (right, strike, amount) => {
    const product = { ...lookback, right, strike, monitoring: 4, pastFixings: [80, 130] };
    expect(worth(still, product)).toBeCloseTo(amount * Math.exp(-0.05), 11);
  });

  it("give the expected maximum by Spitzer's identity", () => {
    // n·E exp(Mₙ) = Σₖ E exp(max(Xₖ, 0))·E exp(Mₙ₋ₖ), for the maximum M of a random walk X from 0.
    const steps = 12;
    const positivePart = (k) =>
      1 +
      (analyticPrice({ model: flat, product: { type: 'european', ...call, maturity: k / steps } }) *
        Math.exp((0.05 * k) / steps)) /
        100;
    const maxima = [1];
    for (let n = 1; n <= steps; n++)
      maxima.push(maxima.reduce((sum, maximum, m) => sum + maximum * positivePart(n - m), 0) / n);
    const product = { ...lookback, monitoring: steps };
    expectWithinError(
      simulate({ model: flat, product }),
      100 * Math.exp(-0.05) * (maxima[steps] - 1),
    );
  });
});
