import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  analyticPrice,
  call,
  expectRefusal,
  expectWithinError,
  flat,
  forAll,
  oneAsset,
  optionTerms,
  real,
  simulate,
  threeAssets,
} from './support.js';

const anyAssets = fc.oneof(oneAsset, threeAssets);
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
