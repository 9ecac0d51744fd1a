import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  analyticPrice,
  call,
  discountOf,
  expectRefusal,
  expectWithinError,
  flat,
  forAll,
  oneAsset,
  optionTerms,
  real,
  simulate,
  threeAssets,
  worth,
  zeroCoupon,
} from './support.js';

const anyAssets = fc.oneof(oneAsset, threeAssets);
const still = { ...flat, volatility: 0 };
const agrees = (request, allowance = 0) =>
  expectWithinError(simulate(request), analyticPrice(request), allowance);

describe('closed forms', () => {
  // Haug (2007), The Complete Guide to Option Pricing Formulas.
  it.each([
    [
      { spot: 60, rate: 0.08, volatility: 0.3 },
      { type: 'european', right: 'call', strike: 65, maturity: 0.25 },
      2.1334,
    ],
    [
      { rate: 0.1, dividendYield: 0.05 },
      { type: 'european', right: 'put', strike: 95, maturity: 0.5 },
      2.4648,
    ],
    [
      { rate: 0.06, dividendYield: 0.06, volatility: 0.35 },
      { type: 'digital', right: 'put', strike: 80, maturity: 0.75, cash: 10 },
      2.671,
    ],
  ])('give the published value for %j', (change, product, value) => {
    expect(analyticPrice({ model: { ...flat, ...change }, product })).toBeCloseTo(value, 4);
  });

  it('give the geometric basket of Tan and Boyle', () => {
    const model = {
      ...flat,
      spot: Array(100).fill(100),
      volatility: 0.3,
      correlation: 0.5,
      rate: 0.1,
    };
    const product = { type: 'basket', aggregate: 'geometric', ...call, strike: 108.08253908151522 };
    expect(analyticPrice({ model, product })).toBeCloseTo(8.301972254522676, 10);
  });

  it('agree with simulated Europeans', () => {
    forAll({ model: oneAsset, terms: optionTerms }, ({ model, terms }) =>
      agrees({ model, product: { type: 'european', ...terms } }),
    );
  });

  it('agree with simulated digitals', () => {
    // Only one of a replicate's strata holds the jump, so all sixteen may err the same way in it.
    const points = 2 ** 14;
    forAll({ model: oneAsset, terms: optionTerms }, ({ model, terms }) =>
      agrees(
        { model, product: { type: 'digital', ...terms, cash: 3 }, method: { points } },
        3 / points,
      ),
    );
  });

  it('agree with simulated geometric baskets', () => {
    forAll(
      { model: threeAssets, terms: optionTerms, short: real(0, 1) },
      ({ model, terms, short }) =>
        agrees({
          model,
          product: {
            type: 'basket',
            aggregate: 'geometric',
            weights: [0.5, 0.5 + short, -short],
            ...terms,
          },
        }),
    );
  });

  it('agree with simulated geometric Asians, fixed or floating, new or seasoned', () => {
    const arbitraries = {
      model: anyAssets,
      terms: optionTerms,
      floating: fc.boolean(),
      fixings: fc.integer({ min: 4, max: 20 }),
      past: fc.nat(2),
    };
    forAll(
      arbitraries,
      ({ model, terms, floating, fixings, past }) => {
        const pastFixings = Array.from({ length: past }, (_, j) =>
          [model.spot].flat().map((spot) => spot + j - 2),
        );
        const strike = floating ? 'floating' : terms.strike;
        agrees({
          model,
          product: { type: 'asian', average: 'geometric', ...terms, strike, fixings, pastFixings },
        });
      },
      60,
    );
  });

  it('are refused where there is none', () => {
    for (const product of [
      { type: 'asian', fixings: 4 },
      { type: 'lookback', monitoring: 4 },
    ]) {
      expectRefusal(
        () => analyticPrice({ model: flat, product: { ...product, ...call } }),
        'unsupported',
        'product',
      );
    }
  });
});

describe('put–call parity', () => {
  it('holds for arithmetic Asians, Europeans among them', () => {
    forAll(
      { model: oneAsset, terms: optionTerms, fixings: fc.integer({ min: 1, max: 12 }) },
      ({ model, terms, fixings }) => {
        let forward = 0;
        for (let j = 1; j <= fixings; j++) {
          const time = (terms.maturity * j) / fixings;
          forward +=
            (model.spot * discountOf(model.dividendYield, time)) /
            discountOf(model.rate, time) /
            fixings;
        }
        const [long, short] = ['call', 'put'].map((right) =>
          simulate({ model, product: { type: 'asian', ...terms, right, fixings } }),
        );
        const difference = {
          value: long.value - short.value,
          standardError: long.standardError + short.standardError,
        };
        expectWithinError(
          difference,
          discountOf(model.rate, terms.maturity) * (forward - terms.strike),
        );
      },
    );
  });

  it('holds for digitals', () => {
    forAll({ model: oneAsset, terms: optionTerms }, ({ model, terms }) => {
      const [above, below] = ['call', 'put'].map((right) =>
        worth(model, { type: 'digital', ...terms, right }),
      );
      expect(above + below).toBeCloseTo(discountOf(model.rate, terms.maturity), 12);
    });
  });
});

describe('baskets', () => {
  const model = { ...flat, spot: [100, 95], volatility: [0.2, 0.3], correlation: 0.4 };
  const single = (spot, volatility, rest) =>
    analyticPrice({
      model: { ...flat, spot, volatility, ...rest },
      product: { type: 'european', ...call },
    });

  it('price a spread at strike zero as Margrabe (1978) does', () => {
    const product = { type: 'basket', ...call, strike: 0, weights: [-1, 1] };
    expectWithinError(
      simulate({ model, product }),
      single(95, Math.sqrt(0.04 + 0.09 - 0.048), { rate: 0 }),
    );
  });

  it('make best-of plus worst-of equal the two calls', () => {
    const [best, worst] = ['max', 'min'].map((aggregate) =>
      simulate({ model, product: { type: 'basket', ...call, aggregate } }),
    );
    const both = {
      value: best.value + worst.value,
      standardError: best.standardError + worst.standardError,
    };
    expectWithinError(both, single(100, 0.2, {}) + single(95, 0.3, {}));
    expect(best.value).toBeGreaterThan(worst.value);
  });
});

describe('trades as desks hold them', () => {
  const asian = { type: 'asian', ...call };

  it('count dates as Actual/365 Fixed, leap days included', () => {
    const dated = { ...asian, maturity: '2024-12-31', fixings: ['2024-03-14', '2024-12-31'] };
    const model = { ...flat, rate: { times: ['2024-03-14', '2025-12-31'], values: [0.01, 0.03] } };
    const inYears = worth(
      { ...flat, rate: { times: [0.2, 2], values: [0.01, 0.03] } },
      { ...asian, fixings: [0.2, 1] },
    );
    expect(worth(model, dated, { valuationDate: '2024-01-01' })).toBeCloseTo(inYears, 12);
  });

  it("take a fixing today at today's spot", () => {
    expect(worth(flat, { ...asian, fixings: [0, 0.5, 1] })).toBeCloseTo(
      worth(flat, { ...asian, fixings: 2, pastFixings: [100] }),
      12,
    );
  });

  it('turn past fixings into a change of strike', () => {
    const seasoned = worth(flat, { ...asian, fixings: 6, pastFixings: [80, 96] });
    expect(seasoned).toBeCloseTo(0.75 * worth(flat, { ...asian, fixings: 6, strike: 104 }), 11);
  });

  it('weight past fixings first', () => {
    const product = { ...asian, strike: 0, fixings: [1], pastFixings: [80], weights: [0.25, 0.75] };
    expect(worth(still, product)).toBeCloseTo(20 * Math.exp(-0.05) + 75, 11);
  });

  it('pay at maturity after the last fixing, or later still', () => {
    const prompt = worth(flat, { ...asian, maturity: 0.5, fixings: [0.25, 0.5] });
    expect(worth(flat, { ...asian, fixings: [0.25, 0.5] })).toBeCloseTo(
      prompt * Math.exp(-0.025),
      12,
    );
    expect(worth(flat, { ...asian, maturity: 0.5, payment: 1.5, fixings: 2 })).toBeCloseTo(
      prompt * Math.exp(-0.05),
      12,
    );
  });

  it.each(['native', 'js'])(
    'are worth their discounted payoff once every fixing is past, on %s',
    (backend) => {
      const request = { model: flat, product: { ...asian, fixings: [], pastFixings: [104, 110] } };
      const result = simulate({ ...request, method: { construction: 'auto' } }, { backend });
      expect(result.value).toBeCloseTo(7 * Math.exp(-0.05), 12);
      expect(result).toMatchObject({ standardError: 0, warnings: [] });
      expect(analyticPrice(request)).toBeCloseTo(result.value, 12);
    },
  );

  it('are worth their intrinsic value on the day they mature', () => {
    expect(worth(flat, { type: 'european', ...call, strike: 90, maturity: 0 })).toBe(10);
    expect(worth(flat, { type: 'digital', ...call, maturity: 0 })).toBe(0);
  });

  it.each([
    ['an expired trade', { maturity: '2023-12-29' }, 'invalid-value', 'product.maturity'],
    ['a date that does not exist', { maturity: '2025-02-29' }, 'invalid-value', 'product.maturity'],
    ['a NaN strike', { strike: Number.NaN }, 'invalid-value', 'product.strike'],
    ['a misspelt key', { fixing: 4 }, 'unknown-field', 'product.fixing'],
    ['unsorted fixings', { fixings: [0.5, 0.25] }, 'invalid-value', 'product.fixings[1]'],
    ['a fixing in the past', { fixings: ['2023-12-01', 1] }, 'invalid-value', 'product.fixings[0]'],
    ['a fixing after maturity', { fixings: [0.5, 2] }, 'invalid-value', 'product.fixings[1]'],
    ['no fixing at all', { fixings: [] }, 'invalid-value', 'product.fixings'],
    ['payment before maturity', { payment: 0.5 }, 'invalid-value', 'product.payment'],
    ['too few weights', { weights: [0.5, 0.5] }, 'invalid-value', 'product.weights'],
    ['too many fixings', { fixings: 2 ** 17 + 1 }, 'limit-exceeded', 'product.fixings'],
  ])('refuse %s', (_, change, code, path) => {
    const product = { ...asian, fixings: 4, ...change };
    expectRefusal({ model: flat, product, valuationDate: '2024-01-01' }, code, path);
  });

  it('refuse what does not fit the assets', () => {
    const model = { ...flat, spot: [100, 100], correlation: 0 };
    const rates = { type: 'hull-white', rate: 0.03, meanReversion: 0.1, volatility: 0.01 };
    expectRefusal(
      { model, product: { ...asian, fixings: 2 ** 17 } },
      'limit-exceeded',
      'product.fixings',
    );
    expectRefusal(
      { model, product: { ...asian, fixings: 2, pastFixings: [99, 98] } },
      'invalid-value',
      'product.pastFixings[0]',
    );
    expectRefusal({ model, product: { type: 'european', ...call } }, 'invalid-value', 'model.spot');
    expectRefusal({ model, product: zeroCoupon(1) }, 'invalid-value', 'model.type');
    expectRefusal(
      { model: rates, product: { ...asian, fixings: 2 } },
      'invalid-value',
      'model.type',
    );
  });
});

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

describe('volatility swaps', () => {
  const swap = { type: 'volatility-swap', strike: 0.15, maturity: 2 };

  it.each([[4], [[0, 0.5, 1, 1.5, 2]]])(
    'have a chi-distributed volatility without drift, on fixings %j',
    (fixings) => {
      const meanOfChi4 = 0.75 * Math.sqrt(2 * Math.PI);
      const result = simulate({ model: { ...flat, rate: 0.02 }, product: { ...swap, fixings } });
      expectWithinError(result, Math.exp(-0.04) * ((0.2 * meanOfChi4) / 2 - 0.15));
    },
  );

  it('run on from the last past fixing', () => {
    const product = { ...swap, fixings: [0], pastFixings: [100, 102], annualization: 252 };
    expect(worth(flat, product)).toBeCloseTo(
      Math.exp(-0.1) * (Math.sqrt(252) * Math.log(1.02) - 0.15),
      12,
    );
  });

  it('need a return, and a way to annualize it', () => {
    expectRefusal(
      { model: flat, product: { ...swap, fixings: [0] } },
      'invalid-value',
      'product.fixings',
    );
    expectRefusal(
      { model: flat, product: { ...swap, fixings: 4, pastFixings: [99] } },
      'missing-field',
      'product.annualization',
    );
  });
});
