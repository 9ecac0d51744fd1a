import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { asianCall } from '../../bench/quadrature.mjs';
import { analyticPrice, payoff, priceSync } from '../../lib/index.js';
import { expectRefusal, expectWithinError, forAll, real, right } from '../products/support.js';
import { option, stock, W1, W4 } from './requests.js';

const METHODS = [
  { construction: 'auto' },
  { construction: 'linear-transformation' },
  { construction: { type: 'linear-transformation', components: 3 }, antithetic: true },
  { construction: 'quadratic' },
  { construction: { type: 'quadratic', components: 4 } },
  { construction: 'quadratic', importanceSampling: true },
  { construction: 'quadratic', importanceSampling: true, sequence: 'latin-hypercube' },
  { construction: 'active-subspace' },
  { construction: 'active-subspace', preintegration: true },
  { construction: { type: 'pca', weights: 'auto' } },
  { construction: { type: 'partial-pca', components: 2, weights: 'auto' } },
  { construction: 'standard', preintegration: true },
  { construction: 'pca', preintegration: true, controlVariate: 'geometric' },
  { construction: 'bridge', preintegration: true, importanceSampling: true },
  { construction: 'bridge', controlVariate: true },
  { construction: 'bridge', controlVariate: 'forward' },
  { construction: 'bridge', controlVariate: 'taylor', preintegration: true },
  { construction: 'bridge', widening: [1.5, 1.2], antithetic: true, importanceSampling: true },
  { construction: 'standard', reordering: true },
  { construction: 'bridge', reordering: true, antithetic: true },
];

describe.each(METHODS)('%j', (method) => {
  const asian = { model: stock(), product: option('asian', { strike: 101, fixings: 12 }) };
  const request = { ...asian, method: { ...method, points: 512 } };

  test('prices an Asian as quadrature does, with nothing left out', () => {
    const result = priceSync(request);
    expectWithinError(result, asianCall(asian.model, asian.product));
    expect(result.standardError).toBeLessThan(0.1);
    expect(result.warnings).toEqual([]);
  });

  test('gives the same value on the JS core, and when its method is sent back', () => {
    const result = priceSync(request);
    const twin = priceSync(request, { backend: 'js' });
    expect(Math.abs(twin.value - result.value)).toBeLessThan(0.01 * result.standardError);
    expect(priceSync({ ...asian, method: result.method }).value).toBe(result.value);
  });

  test('agrees with the closed forms of random trades', () => {
    const product = fc.oneof(
      fc.constant({ type: 'asian', average: 'geometric', fixings: 6 }),
      fc.constant({ type: 'digital' }),
      fc.constant({ type: 'barrier', knock: 'down-out', barrier: 70, monitoring: 'continuous' }),
    );
    const terms = { product, right, strike: real(85, 120), volatility: real(0.15, 0.6) };
    const check = ({ product, right, strike, volatility }) => {
      const trade = {
        model: stock({ volatility }),
        product: { ...product, right, strike, maturity: 2 },
      };
      const result = priceSync({ ...trade, method: { ...method, points: 512, steps: 3 } });
      // A jump along one normal puts each replicate within one point's worth of the truth.
      expectWithinError(result, analyticPrice(trade), product.type === 'digital' ? 1 / 512 : 0);
    };
    forAll(terms, check, 6);
  });
});

test('importance sampling still sees the part of a payoff that it shifts away from', () => {
  const { record, spot, subtract } = payoff;
  const product = record(() => [{ time: 1, amount: subtract(spot(1), 160) }]);
  const method = { construction: 'bridge', importanceSampling: true, points: 512 };
  const result = priceSync({ model: stock(), product, method });
  expect(result.method.importanceSampling).toBe(true);
  expect(result.standardError).toBeLessThan(0.1);
  expectWithinError(result, 100 - 160 * Math.exp(-0.05));
});

test('a tolerance run gives the bits of a run with its final points', () => {
  const result = priceSync({ ...W1, method: { tolerance: { absolute: 1e-5 } } });
  expect(result.method.points).toBeGreaterThan(32);
  expect(priceSync({ ...W1, method: result.method }).value).toBe(result.value);
});

test('a named construction is the textbook method', () => {
  const { method } = priceSync({ ...W1, method: { construction: 'pca', points: 32 } });
  expect(method).toMatchObject({
    antithetic: false,
    controlVariate: false,
    preintegration: false,
    importanceSampling: false,
    widening: false,
  });
});

test('auto keeps what the request has settled', () => {
  const settled = { antithetic: true, preintegration: false, widening: false };
  expect(priceSync({ ...W1, method: { ...settled, points: 2048 } }).method).toMatchObject(settled);
});

test('a technique that does not apply is left out, with a warning', () => {
  const result = priceSync({
    model: stock(),
    product: option('lookback', { strike: 'floating', monitoring: 12 }),
    method: { construction: 'bridge', controlVariate: 'geometric', points: 64 },
  });
  expect(result.method.controlVariate).toBe(false);
  expect(result.warnings.map(({ code }) => code)).toEqual(['method-not-applied']);
});

test('an unrandomized run warns where its first point matters', () => {
  const codes = (points) =>
    priceSync({ ...W4, method: { construction: 'bridge', randomization: 'none', points } })
      .warnings;
  expect(codes(256).map(({ code }) => code)).toContain('extreme-first-point');
  const call = { model: stock(), product: option('european') };
  const method = { construction: 'bridge', randomization: 'none', points: 2 ** 16 };
  expect(priceSync({ ...call, method }).warnings).toEqual([]);
});

test.each([
  [{ reordering: true, construction: 'pca' }, 'invalid-value', 'method.construction'],
  [{ reordering: true, preintegration: true }, 'invalid-value', 'method.preintegration'],
  [{ reordering: true, widening: true }, 'invalid-value', 'method.widening'],
  [{ reordering: true, points: 2 ** 20 }, 'limit-exceeded', 'method.points'],
  [{ widening: [0.5] }, 'invalid-value', 'method.widening[0]'],
  [{ controlVariate: 'magic' }, 'invalid-value', 'method.controlVariate'],
  [
    { construction: { type: 'auto', components: 2 } },
    'invalid-value',
    'method.construction.components',
  ],
  [{ tolerance: { absolute: 1 }, points: 8 }, 'invalid-value', 'method.tolerance'],
])('refuses %j', (method, code, path) => {
  expectRefusal(() => priceSync({ ...W1, method }), code, path);
});
