import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { normalCdf } from '../../lib/math/normal.js';
import { integratedVariance } from '../../lib/models/gaussian.js';
import {
  analyticPrice,
  blackKarasinski,
  discountOf,
  expectRefusal,
  expectWithinError,
  forAll,
  hullWhite,
  payoff,
  real,
  simulate,
  vasicek,
  worth,
  zeroCoupon,
} from '../products/support.js';

const { bondPrice, max, record, shortRate, subtract } = payoff;
const anyModel = fc.oneof(vasicek, hullWhite, blackKarasinski);
const bondCall = (expiry, maturity, strike) =>
  record(() => [{ time: expiry, amount: max(subtract(bondPrice(expiry, maturity), strike), 0) }]);

describe.each([
  ['hull-white', hullWhite],
  ['black-karasinski', blackKarasinski],
])('%s', (_, model) => {
  it('reprices its curve', () => {
    forAll({ model, maturity: real(0.01, 12) }, ({ model, maturity }) => {
      const request = { model, product: zeroCoupon(maturity) };
      expectWithinError(
        simulate({ ...request, method: { points: 512 } }),
        discountOf(model.rate, maturity),
      );
      expect(analyticPrice(request)).toBeCloseTo(discountOf(model.rate, maturity), 13);
    });
  });
});

describe('every short-rate model', () => {
  const today = (model, maturity) => analyticPrice({ model, product: zeroCoupon(maturity) });

  it('makes a discounted bond price a martingale', () => {
    forAll(
      { model: anyModel, time: real(0, 6), tenor: real(0.01, 10) },
      ({ model, time, tenor }) => {
        const product = record(() => [{ time, amount: bondPrice(time, time + tenor) }]);
        // Black–Karasinski's polynomials are cut at terms of 1e-7.
        const fit = model.type === 'black-karasinski' ? 1e-7 : 0;
        expectWithinError(simulate({ model, product }), today(model, time + tenor), fit);
      },
      45,
    );
  });

  it('values the short rate at the slope of the discount curve', () => {
    forAll({ model: anyModel, time: real(0.05, 5) }, ({ model, time }) => {
      const product = record(() => [{ time, amount: shortRate(time) }]);
      const slope = (today(model, time) - today(model, time + 1e-7)) / 1e-7;
      expectWithinError(simulate({ model, product }), slope, 1e-8);
    });
  });

  it.each(['standard', 'bridge', 'pca'])(
    'survives 30 years of very strong mean reversion under %s',
    (construction) => {
      for (const type of ['hull-white', 'black-karasinski']) {
        const model = { type, rate: 0.04, meanReversion: 1e4, volatility: 0.3 };
        const method = { construction, steps: 60, points: 128 };
        expectWithinError(simulate({ model, product: zeroCoupon(30), method }), Math.exp(-1.2));
      }
    },
  );

  it.each([
    [{ meanReversion: -0.1 }, 'invalid-value', 'model.meanReversion'],
    [{ volatility: -0.01 }, 'invalid-value', 'model.volatility'],
    [{ rate: Number.NaN }, 'invalid-value', 'model.rate'],
    [{ spot: 100 }, 'unknown-field', 'model.spot'],
  ])('refuses %j', (change, code, path) => {
    for (const own of [
      { type: 'vasicek', longTermRate: 0 },
      { type: 'hull-white' },
      { type: 'black-karasinski' },
    ]) {
      const model = { ...own, rate: 0.03, meanReversion: 0.1, volatility: 0.01, ...change };
      expectRefusal({ model, product: zeroCoupon(1) }, code, path);
    }
  });
});

describe('the Gaussian models', () => {
  it.each([0, 1e-12, 1e-4, 0.12, 0.13, 3])(
    'integrate B² as Simpson does at mean reversion %d',
    (a) => {
      const b = (s) => (a === 0 ? s : -Math.expm1(-a * s) / a);
      let sum = 0;
      for (let i = 0; i <= 4000; i++)
        sum += (i % 4000 === 0 ? 1 : 2 + 2 * (i % 2)) * b(i / 2000) ** 2;
      expect(integratedVariance(a, 2) / (sum / 6000)).toBeCloseTo(1, 12);
    },
  );

  it('price an option on a bond as Jamshidian (1989) does, in one step or many', () => {
    const terms = {
      model: fc.oneof(vasicek, hullWhite),
      expiry: real(0.5, 8),
      tenor: real(0.5, 10),
      steps: fc.constantFrom(1, 9),
    };
    forAll(terms, ({ model, expiry, tenor, steps }) => {
      const { meanReversion: a, volatility } = model;
      const b = (rate, time) => (rate === 0 ? time : -Math.expm1(-rate * time) / rate);
      const deviation = volatility * b(a, tenor) * Math.sqrt(b(2 * a, expiry));
      const [near, far] = [expiry, expiry + tenor].map((time) =>
        analyticPrice({ model, product: zeroCoupon(time) }),
      );
      const product = bondCall(expiry, expiry + tenor, far / near);
      expectWithinError(
        simulate({ model, product, method: { steps } }),
        far * (2 * normalCdf(deviation / 2) - 1),
      );
    });
  });
});

describe('black-karasinski', () => {
  const model = { type: 'black-karasinski', rate: 0.05, meanReversion: 0.1, volatility: 0.25 };

  it.each([0, 0.1, 40])(
    'tends to Hull–White at low volatility, with mean reversion %d',
    (meanReversion) => {
      const product = bondCall(2, 7, Math.exp(-0.25));
      const method = { points: 8192 };
      const lognormal = worth({ ...model, meanReversion, volatility: 0.01 }, product, { method });
      const normal = worth(
        { type: 'hull-white', rate: 0.05, meanReversion, volatility: 0.0005 },
        product,
        { method },
      );
      expect(lognormal / normal).toBeCloseTo(1, 3);
    },
  );

  it.each([
    [0.5, 0, 0.05],
    [1, 0.1, 0.005],
    [2, 1, 0.03],
    [0.2, 0.1, 0.4],
  ])(
    'keeps far bond prices fair at volatility %d, mean reversion %d and rate %d',
    (volatility, meanReversion, rate) => {
      const product = record(() => [{ time: 10, amount: bondPrice(10, 20) }]);
      const result = simulate({
        model: { ...model, volatility, meanReversion, rate },
        product,
        method: { points: 1024 },
      });
      expectWithinError(result, Math.exp(-20 * rate));
    },
  );

  it.each([
    [{ rate: 0 }, 'model.rate'],
    [{ rate: { times: [1, 2], values: [0.04, 0.01] } }, 'model.rate.values[1]'],
    [{ volatility: 25 }, 'model.volatility'],
  ])('refuses %j', (change, path) => {
    expectRefusal(
      { model: { ...model, ...change }, product: zeroCoupon(5) },
      'invalid-value',
      path,
    );
  });

  it('refuses a lattice past its limit', () => {
    const request = {
      model: { ...model, meanReversion: 0, volatility: 2 },
      product: zeroCoupon(200),
    };
    expectRefusal(request, 'limit-exceeded', 'product');
  });
});
