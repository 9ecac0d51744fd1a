import { expect, it } from 'vitest';
import { call, flat, simulate, zeroCoupon } from '../products/support.js';

const european = { type: 'european', ...call };
const rates = { type: 'hull-white', rate: 0.03, meanReversion: 0.1, volatility: 0.01 };
const warningsOf = (model, product, points = 256) =>
  simulate({ model, product, method: { points } }).warnings;

it.each([
  ['model.volatility', { ...flat, volatility: 20 }, { ...european, maturity: 0.001 }],
  ['model.rate', { ...flat, rate: { times: [1, 2], values: [0.05, 5] } }, european],
  ['model.dividendYield', { ...flat, dividendYield: [-2] }, european],
  ['model.volatility', { ...rates, volatility: 0.2 }, zeroCoupon(1)],
  ['model.longTermRate', { ...rates, type: 'vasicek', longTermRate: 4 }, zeroCoupon(1)],
  ['model.rate', { ...rates, type: 'black-karasinski', rate: 3 }, zeroCoupon(1)],
  ['product.strike', flat, { type: 'volatility-swap', strike: 20, maturity: 1, fixings: 4 }],
  ['product.couponRate', rates, { ...zeroCoupon(1), couponRate: 5 }],
])('a percentage in %s is priced with a warning', (path, model, product) => {
  expect(warningsOf(model, product)).toEqual([
    { code: 'implausible-input', message: expect.stringContaining(path) },
  ]);
});

it('a stressed market is priced without one', () => {
  expect(warningsOf({ ...flat, volatility: 1.5, rate: 0.6 }, european)).toEqual([]);
});

it('a forward that sampling cannot reach has a warning', () => {
  const model = { ...flat, volatility: 1 };
  expect(warningsOf(model, { ...european, maturity: 30 })[0].code).toBe('heavy-tail');
});

it('points that are no power of two give the price, with a warning', () => {
  const result = simulate({ model: flat, product: european, method: { points: 1000 } });
  expect(Math.abs(result.value - 10.450584)).toBeLessThan(6 * result.standardError);
  expect(result).toMatchObject({ samples: 16_000, warnings: [{ code: 'unbalanced-points' }] });
});
