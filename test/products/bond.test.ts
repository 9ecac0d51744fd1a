import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  analyticPrice,
  expectRefusal,
  expectWithinError,
  forAll,
  hullWhite,
  real,
  simulate,
  vasicek,
  worth,
} from './support.js';

const bond = { type: 'bond', face: 100, couponRate: 0.12, paymentsPerYear: 12, maturity: 30 };
const steady = { type: 'hull-white', rate: 0.05, meanReversion: 0.1, volatility: 0 };

it.each([
  ['left-rate', 143.2973925856],
  ['exact', 143.540544864794],
])('prices the bond of Morokoff (1998) with %s discounting', (discounting, value) => {
  const model = {
    type: 'vasicek',
    rate: 0.12,
    meanReversion: 0.32,
    longTermRate: 0.07,
    volatility: 0.01,
  };
  const request = { model, product: { ...bond, discounting } };
  expect(analyticPrice(request)).toBeCloseTo(value, 9);
  expectWithinError(simulate(request), value);
});

it('agrees with the closed forms', () => {
  const terms = fc.record({
    couponRate: real(0, 0.1),
    paymentsPerYear: fc.constantFrom(1, 2, 4, 12),
    maturity: real(0.1, 15),
    discounting: fc.constantFrom('exact', 'left-rate'),
  });
  forAll(
    { model: fc.oneof(vasicek, hullWhite), terms },
    ({ model, terms }) => {
      const request = { model, product: { ...bond, ...terms }, method: { points: 512 } };
      expectWithinError(simulate(request), analyticPrice(request));
    },
    60,
  );
});

const discounted = (times) =>
  times.reduce(
    (sum, time) => sum + 6 * Math.exp(-0.05 * time),
    100 * Math.exp(-0.05 * times.at(-1)),
  );

it('pays a whole coupon after a short first period', () => {
  expect(worth(steady, { ...bond, paymentsPerYear: 2, maturity: 1.2 })).toBeCloseTo(
    discounted([0.2, 0.7, 1.2]),
    11,
  );
});

it("rolls a dated bond by calendar months, and leaves out today's coupon", () => {
  const product = { ...bond, paymentsPerYear: 2, maturity: '2024-08-31' };
  expect(worth(steady, product, { valuationDate: '2023-08-31' })).toBeCloseTo(
    discounted([182 / 365, 366 / 365]),
    11,
  );
});

it('refuses a bond that has matured', () => {
  expectRefusal(
    { model: steady, product: { ...bond, maturity: -1 } },
    'invalid-value',
    'product.maturity',
    /expired/,
  );
});
