import { describe, expect, it } from 'vitest';
import { analyticPrice, payoff, price, pricePortfolio, priceSync } from '../../lib/index.js';
import { BACKENDS } from '../cores.js';
import { expectRefusal, expectWithinError } from '../products/support.js';

// The terms are Longstaff and Schwartz's (2001). True values are by finite differences or quadrature.
const model = { type: 'black-scholes', spot: 36, volatility: 0.2, rate: 0.06 };
const put = { right: 'put', strike: 40, maturity: 1 };
const bermudan = { type: 'bermudan', ...put, exercise: 50 };
const quarterly = { ...bermudan, exercise: 4 };
const american = { type: 'american', ...put };
const rates = { type: 'hull-white', rate: 0.04, meanReversion: 0.05, volatility: 0.01 };
const years = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const leg = { strike: 0.04, notional: 100, maturity: 10, paymentsPerYear: 1 };
const swaption = { type: 'swaption', right: 'payer', ...leg, exercise: years };
const bond = { type: 'bond', face: 100, couponRate: 0.04, paymentsPerYear: 1, maturity: 10 };
const at = (price) => years.map((time) => ({ time, price }));

const run = (model, product, rest = {}, options = {}) =>
  priceSync({ model, product, method: { points: 256 }, ...rest }, { threads: 1, ...options });

function expectBracket({ interval: [low, high], standardError, bounds }, truth, width) {
  expect(low - 3 * standardError).toBeLessThanOrEqual(truth);
  expect(high + 3 * bounds.upper.standardError).toBeGreaterThanOrEqual(truth);
  expect(high - low).toBeLessThanOrEqual(width * truth);
}

const expectOverlap = (a, b) => {
  expect(a.interval[0] - 3 * a.standardError).toBeLessThanOrEqual(b.interval[1]);
  expect(b.interval[0] - 3 * b.standardError).toBeLessThanOrEqual(a.interval[1]);
};

describe('the bounds', () => {
  const best = { type: 'basket', right: 'call', strike: 100, maturity: 3, aggregate: 'max' };
  const pair = { ...model, spot: [100, 100], rate: 0.05, dividendYield: 0.1, correlation: 0 };
  it.each([
    ['a Bermudan put', model, bermudan, 4.477804, 0.006],
    ['an American put', model, american, 4.486563, 0.01],
    [
      'the best of two, from Andersen and Broadie (2004)',
      pair,
      { ...best, exercise: 9 },
      13.902,
      0.02,
    ],
    ['a swaption', rates, swaption, 4.552977, 0.01],
    ['a callable bond', rates, { ...bond, calls: at(101) }, 95.915733, 0.001],
  ])('hold the value of %s', (_, model, product, truth, width) => {
    expectBracket(run(model, product), truth, width);
  });

  it("hold the American put of Ikonen and Toivanen (2004), under Heston's model", () => {
    const heston = { type: 'heston', spot: 10, rate: 0.1, variance: 0.0625, meanReversion: 5 };
    const rest = {
      longTermVariance: 0.16,
      volatilityOfVariance: 0.9,
      spotVarianceCorrelation: 0.1,
    };
    const method = { points: 256, policy: { periods: 24, paths: 4096 } };
    const product = { ...american, strike: 10, maturity: 0.25 };
    expectBracket(run({ ...heston, ...rest }, product, { method }), 0.51993, 0.05);
  });

  it.each([1e-3, 1e6])('scale with a spot of %d', (spot) => {
    const scaled = run({ ...model, spot }, { ...quarterly, strike: (40 / 36) * spot });
    expect((36 * scaled.value) / spot).toBeCloseTo(run(model, quarterly).value, 4);
  });

  it('pin a bond that both sides may end at one price', () => {
    const { interval, outputs } = run(rates, { ...bond, calls: at(100), puts: at(100) });
    for (const end of interval) expect(end).toBeCloseTo(104 * Math.exp(-0.04), 2);
    expect(outputs.cleanPrice.interval).toEqual(interval);
  });

  it('meet under a lognormal rate, where a call is a receiver swaption', () => {
    const lognormal = { ...rates, type: 'black-karasinski', volatility: 0.25 };
    const callable = run(lognormal, { ...bond, calls: at(100) });
    const option = run(lognormal, { ...swaption, right: 'receiver' });
    const straight = analyticPrice({ model: lognormal, product: bond });
    expectOverlap(callable, {
      ...option,
      interval: option.interval.map((x) => straight - x).reverse(),
    });
    expect(option.interval[1] - option.interval[0]).toBeLessThan(0.02 * option.value);
  });
});

describe('the traps', () => {
  it('exercises a call today under a negative rate', () => {
    const market = { ...model, spot: 100, volatility: 0.03, rate: -0.05 };
    const call = { ...american, right: 'call', strike: 80, maturity: 3 };
    const { value, exercise, greeks } = run(market, call, { greeks: ['delta', 'theta'] });
    expect(value).toBeCloseTo(20, 10);
    expect(exercise[0]).toMatchObject({ time: 0, by: 'holder', probability: { value: 1 } });
    expect(greeks.delta[0].value).toBeCloseTo(1, 10);
    expect(greeks.theta[0].value).toBe(0);
  });

  it.each([
    ['a call with no dividends', model, 'call'],
    ['a put with a negative rate', { ...model, rate: -0.01 }, 'put'],
  ])('prices %s as a European', (_, model, right) => {
    const { value, bounds } = run(model, { ...american, right });
    const product = { type: 'european', ...put, right };
    expect(value).toBeCloseTo(analyticPrice({ model, product }), 9);
    expect(bounds.upper).toEqual(bounds.lower);
  });

  it.each([8, 20, 40])(
    'is not below the European at a strike of %d and a rate near zero',
    (strike) => {
      const market = { ...model, rate: 1e-6 };
      const european = analyticPrice({
        model: market,
        product: { type: 'european', ...put, strike },
      });
      const { value, interval } = run(market, { ...quarterly, strike });
      expect(Math.min(value, interval[0])).toBeGreaterThanOrEqual(european);
      expect(interval[1]).toBeLessThan(1.02 * european + 0.01);
    },
  );

  it('warns of rho, and of no other Greek, where the rate and the yield are zero', () => {
    const codes = (greeks) =>
      run({ ...model, rate: 0 }, american, { greeks }).warnings.map(({ code }) => code);
    expect(codes(['rho'])).toEqual(['one-sided-greeks']);
    expect(codes(['delta'])).toEqual([]);
  });

  it('exercises a call just before a dividend', () => {
    const dividends = [{ time: 27 / 365, amount: 40 }];
    const call = { ...american, right: 'call', strike: 2800, maturity: 28 / 365 };
    const result = run({ ...model, spot: 2900, rate: 0, dividends }, call);
    expectBracket(result, 124.30311, 0.005);
    expect(result.exercise[0].time).toBeCloseTo(27 / 365, 6);
    expect(result.exercise[0].probability.value).toBeGreaterThan(0.5);
  });

  it('finds the best date with no volatility, and the payoff at maturity', () => {
    expect(run({ ...model, volatility: 0 }, quarterly).value).toBeCloseTo(
      40 * Math.exp(-0.015) - 36,
      9,
    );
    expect(run(model, { ...american, maturity: 0 }).interval).toEqual([4, 4]);
  });

  it.each(['arithmetic', 'max'])('takes assets that are one, in a basket by %s', (aggregate) => {
    const twins = { ...model, spot: [36, 36], correlation: 1 };
    const result = run(twins, { type: 'basket', ...put, aggregate, exercise: 50 });
    expectBracket(result, 4.477804, 0.015);
  });

  it('stays narrow where one of two assets does not move', () => {
    const market = { ...model, spot: [36, 30], volatility: [0.2, 0], correlation: 0 };
    const { interval, value } = run(market, {
      type: 'basket',
      ...put,
      aggregate: 'min',
      exercise: 4,
    });
    expect(value).toBeGreaterThan(40 * Math.exp(-0.015) - 30);
    expect(interval[1] - interval[0]).toBeLessThan(0.03 * value);
  });

  it('pays accrued interest on a call between coupons', () => {
    const certain = { ...bond, couponRate: 0.2, calls: [{ time: 0.25, price: 100 }] };
    expect(run(rates, certain).value).toBeCloseTo(105 * Math.exp(-0.01), 2);
  });
});

it('gives chances of exercise that add up to that of ending in the money, or more', () => {
  const { exercise } = run(model, quarterly);
  expect(exercise.map(({ time }) => time)).toEqual([0.25, 0.5, 0.75, 1]);
  const total = exercise.reduce((sum, { probability }) => sum + probability.value, 0);
  // Φ((log(40/36) − 0.04)/0.2) is 0.628.
  expect(total).toBeGreaterThan(0.628);
  expect(total).toBeLessThan(0.85);
});

it('has the Greeks that differences of a quadrature give', () => {
  const truths = { delta: -0.66619, gamma: 0.072076, vega: 11.76152, rho: -13.40031 };
  const { greeks } = run(model, quarterly, { greeks: Object.keys(truths) });
  for (const [name, truth] of Object.entries(truths)) {
    expectWithinError(greeks[name][0], truth);
    expect(greeks[name][0].standardError).toBeLessThan(0.05 * Math.abs(truth));
  }
});

it("leaves no bias in a Bermudan swaption's vega and rho, though they move its boundary", () => {
  const rate = { times: [2.5, 7.5], values: [0.05533, 0.05066] };
  const market = { type: 'hull-white', rate, meanReversion: 0.2, volatility: 0.0051 };
  const product = {
    ...swaption,
    strike: 0.0527,
    notional: 1e6,
    maturity: 5,
    exercise: [1, 2, 3, 4],
  };
  const { greeks } = run(market, product, { greeks: ['vega', 'rho'], method: { points: 4096 } });
  const truths = [1200899.67, -11931.86, 1608832.46];
  for (const [i, { value, standardError }] of [...greeks.vega, ...greeks.rho].entries()) {
    expect(Math.abs(value - truths[i])).toBeLessThan(3 * standardError);
    expect(standardError).toBeLessThan(2500);
  }
});

describe('a recorded payoff', () => {
  const { max, spot, subtract } = payoff;
  const dates = [0.25, 0.5, 0.75, 1];
  const recorded = (more = () => ({})) =>
    payoff.record(() => ({
      exercise: dates.map((time) => ({
        time,
        amount: max(subtract(40, spot(time)), 0),
        ...more(time),
      })),
    }));

  it('is version 2 only if it has exercise', () => {
    expect(recorded().version).toBe(2);
    const plain = payoff.record(() => ({
      cashflows: [{ time: 1, amount: spot(1) }],
      exercise: [],
    }));
    expect(plain).toEqual(payoff.record(() => [{ time: 1, amount: spot(1) }]));
    expect(plain.version).toBe(1);
    expectRefusal(
      { model, product: { ...recorded(), version: 1 } },
      'invalid-value',
      'product.version',
    );
  });

  it.each([
    ['default', () => ({}), 0.01],
    [
      'collinear',
      (time) => ({ regressors: [spot(time), spot(time), subtract(1, spot(time)), 7] }),
      0.01,
    ],
    ['useless', () => ({ regressors: [1] }), 1],
  ])('brackets the built-in put with %s regressors', (_, more, width) => {
    expectBracket(run(model, JSON.parse(JSON.stringify(recorded(more)))), 4.36156, width);
  });

  it("is worth the opposite of the holder's right when it is the issuer's", () => {
    const short = recorded((time) => ({ amount: subtract(spot(time), 40), by: 'issuer' }));
    const { interval, value, bounds, standardError } = run(model, short);
    expect(value).toBe(bounds.upper.value);
    expectBracket({ interval: [-interval[1], -interval[0]], bounds, standardError }, 4.36156, 0.01);
  });

  it('refuses an amount or a regressor that looks ahead', () => {
    const refuses = (more, path) =>
      expectRefusal(
        { model, product: recorded(more) },
        'invalid-value',
        `product.exercise[0].${path}`,
      );
    refuses(() => ({ amount: spot(1) }), 'amount');
    refuses(() => ({ regressors: [spot(1)] }), 'regressors[0]');
  });
});

it('gives the same bits on any threads and from its own method, and the same value on every core', async () => {
  const method = { policy: { periods: 8, paths: 4096 }, tolerance: { relative: 0.01 } };
  const request = { model, product: quarterly, method };
  const one = priceSync(request, { threads: 1 });
  const again = await price({ ...request, method: one.method }, { threads: 3 });
  expect([again.bounds, again.exercise]).toEqual([one.bounds, one.exercise]);
  for (const backend of BACKENDS.slice(1))
    expect(priceSync(request, { backend }).bounds.upper.value).toBeCloseTo(
      one.bounds.upper.value,
      5,
    );
});

it("widens a portfolio's total and its scenarios by each trade's bounds", async () => {
  const { value, interval, trades, scenarios } = await pricePortfolio({
    model,
    trades: [{ product: american, quantity: -2 }, { product: bermudan }],
    scenarios: [{ name: 'crash', shifts: { 'model.spot': { absolute: -16 } } }],
    method: { points: 128 },
  });
  const truth = 4.477804 - 2 * 4.486563;
  expect(value).toBeCloseTo(trades[1].value - 2 * trades[0].value, 10);
  expect(trades[0].bounds.upper.value).toBeGreaterThan(4.486563);
  expect(interval[0]).toBeLessThan(value - 2 * (trades[0].bounds.upper.value - trades[0].value));
  expect(interval[1]).toBeGreaterThan(truth);
  // At a spot of 20, each is exercised as soon as it can be.
  const change = 40 * Math.exp(-0.06 / 50) - 20 - 2 * 20 - truth;
  expect(scenarios[0].interval[0]).toBeLessThan(change);
  expect(scenarios[0].interval[1]).toBeGreaterThan(change);
});

it('refuses what it cannot price', () => {
  const basket = { type: 'basket', ...put, exercise: 4 };
  const refuses = (model, product, code, path) => expectRefusal({ model, product }, code, path);
  refuses(model, { ...bermudan, exercise: 1025 }, 'limit-exceeded', 'product.exercise');
  refuses(
    { ...model, spot: new Array(101).fill(36), correlation: 0 },
    basket,
    'limit-exceeded',
    'model.spot',
  );
  refuses(model, { ...basket, payment: 2 }, 'invalid-value', 'product.payment');
  refuses(
    rates,
    { ...bond, calls: [{ time: 10, price: 100 }] },
    'invalid-value',
    'product.calls[0].time',
  );
  refuses(
    rates,
    { ...bond, puts: at(99), discounting: 'left-rate' },
    'invalid-value',
    'product.discounting',
  );
  expectRefusal(
    () => analyticPrice({ model: rates, product: { ...bond, calls: at(101) } }),
    'unsupported',
    'product',
  );
});
