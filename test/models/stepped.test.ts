import { describe, expect, it } from 'vitest';
import { pricePortfolioSync, priceSync, study } from '../../lib/index.js';
import { normalDensity } from '../../lib/math/normal.js';
import { hestonAverage } from '../../lib/models/heston-average.js';
import { varianceShock } from '../../lib/models/stepped/variance-law.js';
import { studyHtml } from '../../lib/report/study-html.js';
import { BACKENDS } from '../cores.js';
import { analyticPrice, expectRefusal, expectWithinError, simulate } from '../products/support.js';
import { european, flats, heston, knockOut, local, longPut } from './smiles.js';

const few = { points: 256 };
const auto = (request, options = {}) =>
  priceSync({ method: few, ...request }, { threads: 1, ...options });
const asian = { ...european, type: 'asian', fixings: 6 };
const andersen = {
  ...heston,
  rate: 0,
  meanReversion: 0.5,
  volatilityOfVariance: 1,
  spotVarianceCorrelation: -0.9,
};
const agree = (a, b) => expectWithinError(a, b.value, 6 * b.standardError);

describe('prices', () => {
  // QuantLib's Fourier integrals and finite differences for Heston; finite differences in NumPy for the rest.
  it.each([
    ['a Heston put', heston, { ...european, right: 'put', strike: 90 }, 3.10724857],
    ['a Heston digital', heston, { ...european, type: 'digital' }, 0.614337],
    ['a Heston geometric Asian', heston, { ...asian, average: 'geometric' }, 5.59111],
    ['a Heston barrier', heston, knockOut, 8.05199],
    ["Andersen's first case", andersen, { ...european, maturity: 10 }, 13.08467],
    ['a local-volatility put', local, longPut.product, longPut.value],
    ['a local-volatility barrier', local, { ...knockOut, maturity: 3 }, 12.47046],
  ])('holds %s within its interval', (_, model, product, truth) => {
    const result = auto({ model, product, method: { points: 1024 } });
    expectWithinError(result, truth);
    expect(result.standardError).toBeLessThan(0.01 * truth);
    expect(result.discretization.steps).toBe(result.method.steps);
  });

  it.each(['heston', 'local-volatility'])(
    'is Black–Scholes, with no bias, under a flat %s',
    (type) => {
      for (const product of [european, { ...asian, average: 'geometric' }]) {
        const result = simulate({ model: flats[type], product, method: few });
        expectWithinError(result, analyticPrice({ model: flats['black-scholes'], product }));
        expect(result.discretization.bias).toBeLessThan(1e-11);
      }
      const exact = analyticPrice({ model: flats['black-scholes'], product: knockOut });
      expectWithinError(simulate({ model: flats[type], product: knockOut }), exact);
    },
  );

  const watched = [
    {
      ...european,
      type: 'double-barrier',
      lower: 80,
      upper: 130,
      knock: 'out',
      monitoring: 'continuous',
    },
    { ...knockOut, monitoring: { from: 0.3, to: 0.8 }, rebate: 20, rebateAt: 'touch' },
    { ...european, type: 'lookback', strike: 'floating', monitoring: 'continuous' },
    { ...european, type: 'asian', fixings: 'continuous' },
  ];

  it.each(watched)(
    'watches a $type continuously as the exact model does, across a dividend',
    (product) => {
      const dividends = [{ time: 0.5, amount: 6 }];
      const [exact, ...stepped] = Object.values(flats).map((model) =>
        simulate({ model: { ...model, dividends }, product, method: { points: 1024 } }),
      );
      for (const result of stepped) agree(result, exact);
    },
  );

  it.each(['heston', 'local-volatility'])('correlates the spots under %s', (type) => {
    const pair = { spot: [100, 90], correlation: -0.6 };
    const product = { ...european, type: 'basket', aggregate: 'geometric', strike: 95 };
    const exact = analyticPrice({ model: { ...flats['black-scholes'], ...pair }, product });
    expectWithinError(simulate({ model: { ...flats[type], ...pair }, product }), exact);
  });

  it("keeps each asset's own smile among several", () => {
    const model = {
      ...heston,
      spot: [50, 100],
      correlation: 0.8,
      spotVarianceCorrelation: [0.3, -0.7],
    };
    const product = { ...european, type: 'basket', weights: [0, 1], right: 'put', strike: 90 };
    expectWithinError(simulate({ model, product }), 3.10724857);
  });

  it.each([
    { variance: 0 },
    { variance: 0, longTermVariance: 0 },
    { meanReversion: 0 },
    { spotVarianceCorrelation: -1 },
    { meanReversion: 40, volatilityOfVariance: 3 },
  ])('is sound at the edge %o', (edge) => {
    const request = { model: { ...heston, ...edge }, product: european };
    expectWithinError(auto(request), analyticPrice(request));
  });

  it('refuses too many steps, and reordering', () => {
    const request = { model: heston, product: european };
    expectRefusal({ ...request, method: { steps: 20_000 } }, 'limit-exceeded', 'method.steps');
    expectRefusal({ ...request, method: { reordering: true } }, 'unsupported', 'method.reordering');
  });
});

describe('the time-step bias', () => {
  const { product, value } = longPut;

  it.each([6, 20, 50])("is reported for a user's %i steps, which are kept", (steps) => {
    const result = simulate({ model: local, product, method: { steps, points: 4096 } });
    expect(result.discretization.steps).toBe(steps);
    const error = Math.abs(result.value - value);
    expect(result.discretization.bias / error).toBeGreaterThan(0.7);
    expect(result.discretization.bias / error).toBeLessThan(1.4);
    expect(result.interval[1]).toBeGreaterThan(value);
  });

  it('says so where those are too few for the tolerance', () => {
    const { converged, warnings } = auto({ model: local, product, method: { steps: 8 } });
    expect(converged).toBe(false);
    expect(warnings).toEqual([
      { code: 'not-converged', message: expect.stringMatching(/raise steps/) },
    ]);
  });

  it('is brought within a tolerance, by a method that gives the same bits again on any threads', () => {
    const result = auto({ model: local, product, method: { tolerance: { relative: 3e-3 } } });
    expect(result.converged).toBe(true);
    expectWithinError(result, value);
    const again = auto({ model: local, product, method: result.method }, { threads: 3 });
    expect([again.value, again.discretization]).toEqual([result.value, result.discretization]);
  });

  it("is in a portfolio's total and scenarios", () => {
    const result = pricePortfolioSync({
      model: local,
      trades: [{ product, quantity: 2 }, { product: { ...product, strike: 0 } }],
      scenarios: [{ name: 'half', shifts: { 'model.spot': { relative: -0.5 } } }],
      method: { steps: 20, points: 1024, construction: 'bridge' },
    });
    expect(result.discretization.bias).toBeGreaterThan(Math.abs(result.value - 2 * value) / 2);
    expectWithinError(result, 2 * value);
  });

  it('is plotted by a study', async () => {
    const methods = [{ construction: 'bridge' }];
    const found = await study({
      model: local,
      product,
      methods,
      points: [256],
      runs: 2,
      reference: value,
    });
    const { discretization } = found.pictures;
    expect(discretization[0].bias).toBeGreaterThan(5 * discretization.at(-1).bias);
    expect(studyHtml(found)).toContain('Time-step bias by steps');
  });
});

describe('techniques', () => {
  it("gives the variance's shock mean 0 and variance 1 at every ratio", () => {
    for (const ratio of [0, 1e-6, 0.1, 0.37, 0.6, 1, 2, 5, 20]) {
      let [first, second] = [0, 0];
      for (let z = -9; z < 12; z += 5e-4) {
        const shock = varianceShock(ratio, z);
        first += 5e-4 * normalDensity(z) * shock;
        second += 5e-4 * normalDensity(z) * shock * shock;
      }
      expect(Math.abs(first)).toBeLessThan(1e-5);
      expect(Math.abs(second - 1)).toBeLessThan(1e-4);
    }
  });

  it("has Kim and Wee's geometric Asian, as QuantLib gives it", () => {
    const dates = [1, 2, 3, 4, 5, 6].map((k) => k / 6);
    const { logMean, call } = hestonAverage(
      heston,
      dates,
      dates.map(() => 1 / 6),
    );
    const forward = 100 * Math.exp((0.03 * 7) / 12 + logMean);
    expect(Math.exp(-0.03) * forward * call(100 / forward)).toBeCloseTo(5.59111, 3);
  });

  it.each([
    ['an Asian', asian, { controlVariate: 'geometric' }],
    ['an Asian put', { ...asian, right: 'put', fixings: 40 }, { controlVariate: 'geometric' }],
    ['an Asian', asian, { preintegration: true, controlVariate: 'forward' }],
    ['a monthly barrier', { ...knockOut, monitoring: 12 }, { preintegration: true }],
    ['a far call', { ...european, strike: 130 }, { importanceSampling: true }],
    ['an Asian', asian, { construction: 'active-subspace' }],
  ])('keeps the value of %s under %#', (_, product, technique) => {
    const result = simulate({ model: heston, product, method: { points: 1024, ...technique } });
    expect(result.warnings).toEqual([]);
    agree(result, simulate({ model: heston, product, method: { seed: 2 } }));
  });

  it.each([heston, local])('gives the same value on every core under $type', (model) => {
    const request = {
      model,
      product: knockOut,
      greeks: ['delta'],
      method: { points: 16, steps: 24 },
    };
    const [native, ...others] = BACKENDS.map((backend) => simulate(request, { backend }));
    for (const other of others) {
      expect(other.value).toBeCloseTo(native.value, 9);
      expect(other.greeks.delta[0].value).toBeCloseTo(native.greeks.delta[0].value, 9);
    }
  });
});

describe('Greeks', () => {
  it("has the sensitivities of Heston's Fourier integral", () => {
    const { sensitivities } = auto({ model: heston, product: european, sensitivities: true });
    const truths = {
      spot: 0.702364,
      rate: 61.4337,
      variance: 47.5341,
      meanReversion: 0.295698,
      longTermVariance: 48.8667,
      volatilityOfVariance: -2.17403,
      spotVarianceCorrelation: 0.208468,
    };
    for (const [field, truth] of Object.entries(truths))
      expectWithinError(sensitivities[`model.${field}`], truth);
  });

  it.each(['heston', 'local-volatility'])('has those of Black–Scholes under a flat %s', (type) => {
    for (const product of [european, { ...european, type: 'digital' }]) {
      const request = { product, greeks: ['delta', 'gamma', 'vega', 'rho'] };
      const exact = auto({ ...request, model: flats['black-scholes'] }).greeks;
      const { greeks } = auto({ ...request, model: flats[type] });
      for (const name of request.greeks) agree(greeks[name][0], exact[name][0]);
    }
  });

  it("crosses a digital's jump for every entry of a table at once", () => {
    const table = {
      times: [1],
      spots: [70, 85, 100, 115, 130],
      values: [[0.2, 0.2, 0.2, 0.2, 0.2]],
    };
    const product = { ...european, type: 'digital', strike: 120 };
    const model = { ...flats['local-volatility'], localVolatility: table };
    const found = simulate({
      model,
      product,
      sensitivities: ['model.localVolatility'],
      method: { steps: 64 },
    });
    const each = Object.values(found.sensitivities);
    const total = (field) => each.reduce((sum, one) => sum + one[field], 0);
    const [vega] = auto({ model: flats['black-scholes'], product, greeks: ['vega'] }).greeks.vega;
    expect(Math.abs(total('value') - vega.value)).toBeLessThan(2 * total('standardError'));
    expect(total('standardError')).toBeLessThan(0.15 * vega.value);
  });

  it('holds the quotes still, so that a quoted option has the Greeks of Black–Scholes', () => {
    const impliedVolatility = { times: [1], strikes: [80, 100, 120], values: [[0.24, 0.2, 0.18]] };
    const request = { product: european, greeks: ['delta', 'gamma', 'vega', 'rho'] };
    const exact = auto({ ...request, model: flats['black-scholes'] }).greeks;
    const model = { type: 'local-volatility', spot: 100, rate: 0.03, impliedVolatility };
    const found = simulate({
      ...request,
      model,
      sensitivities: ['model.impliedVolatility'],
      method: { points: 1024 },
    });
    for (const name of request.greeks) agree(found.greeks[name][0], exact[name][0]);
    for (const [k, truth] of [0, exact.vega[0].value, 0].entries())
      expectWithinError(found.sensitivities[`model.impliedVolatility.values[0][${k}]`], truth);
  });
});

describe.each(Object.keys(flats))('cash dividends under %s', (type) => {
  it('give the value of finite differences', () => {
    const dividends = [0.3, 0.8, 1.3, 1.8].map((time) => ({ time, amount: 2 }));
    const own = {
      'black-scholes': { volatility: 0.25 },
      heston: { variance: 0.0625, longTermVariance: 0.0625 },
      'local-volatility': { localVolatility: { times: [1], spots: [100], values: [[0.25]] } },
    }[type];
    const model = { ...flats[type], ...own, rate: 0.04, dividendYield: 0.01, dividends };
    const request = { model, product: { ...european, maturity: 2 } };
    expectWithinError(simulate(request), 12.45606);
    expectRefusal(() => analyticPrice(request), 'unsupported', 'product');
  });

  it('are seen by an observation on their date, and by a barrier', () => {
    const model = { ...flats[type], dividends: [{ time: 1, amount: 10 }] };
    const plain = (product) => analyticPrice({ model: flats['black-scholes'], product });
    expectWithinError(simulate({ model, product: european }), plain({ ...european, strike: 110 }));
    const upAndOut = { ...knockOut, knock: 'up-out', barrier: 140 };
    expectWithinError(simulate({ model, product: upAndOut }), plain({ ...upAndOut, strike: 110 }));
  });

  it('leave an asset worthless, with a warning, where they exceed the spot', () => {
    const model = { ...flats[type], dividends: [{ time: 0.5, amount: 1000 }] };
    const result = simulate({ model, product: { ...european, right: 'put' }, method: few });
    expect(result.value).toBeCloseTo(100 * Math.exp(-0.03), 10);
    expect(result.warnings.map(({ code }) => code)).toContain('implausible-input');
  });
});

it('a dividend of zero changes nothing', () => {
  const localVolatility = { times: [1], spots: [80, 120], values: [[0.3, 0.2]] };
  const model = { type: 'local-volatility', spot: 100, rate: 0.03, localVolatility };
  const product = { type: 'asian', right: 'call', strike: 100, maturity: 1, fixings: 4 };
  const [plain, paying] = [undefined, [{ time: 0.5, amount: 0 }]].map((dividends) =>
    priceSync({
      model: { ...model, dividends },
      product,
      method: { construction: 'bridge', points: 64 },
    }),
  );
  expect(paying.value).toBeCloseTo(plain.value, 10);
});

it("estimates a gamma alike at every level, where each level's pilot would choose differently", () => {
  const model = {
    ...heston,
    spot: 4750,
    rate: { times: [0.0346, 0.104, 0.208], values: [0.05089, 0.04665, 0.05244] },
    variance: 0.0921,
    meanReversion: 1.213,
    longTermVariance: 0.06878,
    volatilityOfVariance: 0.9703,
  };
  const product = { ...asian, average: 'geometric', strike: 4803.07, maturity: 0.173 };
  const { greeks } = auto({
    model,
    product,
    greeks: ['gamma'],
    method: { ...few, seed: 235888651 },
  });
  expectWithinError(greeks.gamma[0], 0.00109412);
});
