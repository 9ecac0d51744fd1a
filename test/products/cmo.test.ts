import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  blackKarasinski,
  expectRefusal,
  expectWithinError,
  forAll,
  hullWhite,
  real,
  simulate,
  vasicek,
} from './support.js';

const model = { type: 'hull-white', rate: 0.065, meanReversion: 0.1, volatility: 0.01 };
const tranchesOf = (balances) => balances.map((balance, k) => ({ name: 'ABCDEF'[k], balance }));
const cmo = {
  type: 'cmo',
  mortgageRate: 0.08125,
  netCoupon: 0.075,
  months: 357,
  tranches: tranchesOf([194.5, 36, 96.5, 73]),
};

it('is within 0.1% of Table 4 of Åkesson and Lehoczky (2000), and matches an independent simulation', () => {
  const result = simulate({ model, product: cmo });
  const estimates = { ...result.outputs, passThrough: result };
  for (const [name, published, independent, error] of [
    ['A', 197.6356719, 197.686114, 0.00011],
    ['B', 36.9147492, 36.926056, 0.000065],
    ['C', 100.176674, 100.204478, 0.00014],
    ['D', 78.911907, 78.919479, 0.00012],
    ['interestOnly', 155.95061, 156.057357, 0.0017],
    ['principalOnly', 257.6884, 257.67877, 0.0017],
    ['passThrough', 413.639002, 413.736127, 0.00022],
  ]) {
    expect(Math.abs(estimates[name].value / published - 1), name).toBeLessThan(0.001);
    expectWithinError(estimates[name], independent, 3 * error);
  }
});

/** The paper's waterfall, month by month, at a constant rate. */
function waterfall(rate, { mortgageRate, netCoupon, months, age, tranches, prepayment: p }) {
  const balances = tranches.map(({ balance }) => balance);
  const total = () => balances.reduce((a, b) => a + b);
  const start = total();
  const values = Object.fromEntries(
    [...tranches.map(({ name }) => name), 'interestOnly', 'principalOnly'].map((name) => [name, 0]),
  );
  for (let t = 0; t < months; t++) {
    const [pool, monthly, discount] = [
      total(),
      mortgageRate / 12,
      Math.exp((-rate * (t + 1)) / 12),
    ];
    const scheduled =
      monthly === 0
        ? pool / (months - t)
        : (pool * monthly) / (1 - (1 + monthly) ** (t - months)) - pool * monthly;
    const incentive = p.base + p.amplitude * Math.atan(p.offset + p.slope * (mortgageRate - rate));
    const burnout = p.burnoutFloor + ((1 - p.burnoutFloor) * pool) / start;
    const cpr =
      incentive * Math.min(1, (age + t + 1) / p.seasoningMonths) * p.seasonality[t % 12] * burnout;
    let principal =
      scheduled + (1 - (1 - Math.min(Math.max(cpr, 0), 1)) ** (1 / 12)) * (pool - scheduled);
    for (const [k, { name }] of tranches.entries()) {
      const [repaid, interest] = [Math.min(principal, balances[k]), (balances[k] * netCoupon) / 12];
      values[name] += discount * (repaid + interest);
      values.interestOnly += discount * interest;
      values.principalOnly += discount * repaid;
      balances[k] -= repaid;
      principal -= repaid;
    }
  }
  return values;
}

const terms = fc.record({
  type: fc.constant('cmo'),
  mortgageRate: fc.oneof(fc.constant(0), real(0.01, 0.12), real(0.01, 0.12)),
  netCoupon: real(0, 0.1),
  months: fc.integer({ min: 1, max: 90 }),
  age: fc.nat(40),
  tranches: fc.array(real(1, 200), { minLength: 1, maxLength: 6 }).map(tranchesOf),
  prepayment: fc.record({
    base: real(0, 1),
    amplitude: real(0, 0.3),
    offset: real(-10, 0),
    slope: real(0, 500),
    refinancingTenor: real(1, 10),
    seasoningMonths: real(1, 40),
    seasonality: fc.array(real(0.5, 1.5), { minLength: 12, maxLength: 12 }),
    burnoutFloor: real(0, 1),
  }),
});

it('follows the waterfall for any prepayment parameters', () => {
  forAll(
    { product: terms, rate: real(-0.02, 0.1) },
    ({ product, rate }) => {
      // A volatility that is not quite zero sends the payoff through the core.
      const { outputs } = simulate({
        model: { ...model, rate, volatility: 1e-15 },
        product,
        method: { points: 2 },
      });
      for (const [name, value] of Object.entries(waterfall(rate, product)))
        expect(outputs[name].value, name).toBeCloseTo(value, 8);
    },
    60,
  );
});

it('shares out the pass-through, under every rate model and on both cores', () => {
  forAll(
    { model: fc.oneof(vasicek, hullWhite, blackKarasinski), product: terms },
    ({ model, product }) => {
      const request = { model, product, method: { points: 16 } };
      const { value, outputs } = simulate(request);
      const { interestOnly, principalOnly, ...tranches } = outputs;
      expect(Object.values(tranches).reduce((sum, tranche) => sum + tranche.value, 0)).toBeCloseTo(
        value,
        9,
      );
      expect(interestOnly.value + principalOnly.value).toBeCloseTo(value, 9);
      expect(simulate(request, { backend: 'js' }).value).toBeCloseTo(value, 8);
    },
    20,
  );
});

it('keeps any name as a key of its own', () => {
  const { value, outputs } = simulate({
    model,
    product: { ...cmo, months: 6, tranches: [{ name: '__proto__', balance: 1 }] },
  });
  expect(Object.entries(outputs)[0]).toEqual(['__proto__', expect.objectContaining({ value })]);
});

it.each([
  [{ tranches: [...cmo.tranches, cmo.tranches[0]] }, 'invalid-value', 'product.tranches[4].name'],
  [
    { tranches: [{ name: 'interestOnly', balance: 1 }] },
    'invalid-value',
    'product.tranches[0].name',
  ],
  [{ mortgageRate: 8.125 }, 'invalid-value', 'product.mortgageRate'],
  [{ prepayment: { seasonality: [1] } }, 'invalid-value', 'product.prepayment.seasonality'],
  [{ prepayment: { burnout: 1 } }, 'unknown-field', 'product.prepayment.burnout'],
  [{ months: 1201 }, 'limit-exceeded', 'product.months'],
])('refuses %j', (change, code, path) => {
  expectRefusal({ model, product: { ...cmo, ...change } }, code, path);
});
