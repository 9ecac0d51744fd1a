import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  analyticPrice,
  call,
  discountOf,
  expectWithinError,
  flat,
  forAll,
  oneAsset,
  optionTerms,
  simulate,
  worth,
} from './support.js';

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
