import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { tradeOf } from '../../lib/pricing/trade.js';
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
  worth,
} from './support.js';

const side = fc.constantFrom('up', 'down');
const barrierOf = (model, side, gap) => model.spot * Math.exp(side === 'up' ? gap : -gap);
const upOut = { type: 'barrier', ...call, barrier: 130, knock: 'up-out', monitoring: 'continuous' };

describe('continuous barriers', () => {
  // Haug (2007), table 4-13. His knock-outs pay their rebate on the touch, so only knock-ins compare.
  it.each([
    ['call', 'down-in', 90, 95, 7.7627],
    ['call', 'down-in', 110, 95, 2.0576],
    ['call', 'up-in', 90, 105, 14.1112],
    ['call', 'up-in', 110, 105, 4.591],
    ['put', 'down-in', 90, 95, 2.9586],
    ['put', 'down-in', 110, 95, 11.9752],
    ['put', 'up-in', 90, 105, 1.4653],
    ['put', 'up-in', 110, 105, 7.0846],
  ])('give the published %s %s struck at %d', (right, knock, strike, barrier, value) => {
    const model = { ...flat, rate: 0.08, dividendYield: 0.04, volatility: 0.25 };
    const product = { ...upOut, right, knock, strike, barrier, maturity: 0.5, rebate: 3 };
    expect(analyticPrice({ model, product })).toBeCloseTo(value, 4);
  });

  it('agree with their closed form', () => {
    const arbitraries = {
      terms: optionTerms,
      side,
      kind: fc.constantFrom('in', 'out'),
      gap: real(0.01, 0.3),
      rate: real(-0.03, 0.1),
      volatility: real(0.15, 0.5),
      rebate: real(0, 5),
    };
    forAll(
      arbitraries,
      ({ terms, side, kind, gap, rate, volatility, rebate }) => {
        const product = {
          ...upOut,
          ...terms,
          knock: `${side}-${kind}`,
          barrier: barrierOf(flat, side, gap),
          rebate,
        };
        const request = { model: { ...flat, rate, volatility }, product };
        expectWithinError(simulate(request), analyticPrice(request));
      },
      60,
    );
  });

  it('follow a curve: a period in which nothing moves changes nothing', () => {
    const model = {
      ...flat,
      rate: { times: [1, 2], values: [0, 0.025] },
      volatility: { times: [1, 2], values: [0, Math.sqrt(0.02)] },
    };
    const request = { model, product: { ...upOut, maturity: 2 } };
    expectWithinError(simulate(request), analyticPrice({ model: flat, product: upOut }));
    expect(analyticPrice(request)).toBeCloseTo(analyticPrice({ model: flat, product: upOut }), 10);
  });

  it('follow a curve whose drift turns, where there is no closed form', () => {
    const rate = { times: [0.5, 1], values: [0.6, 0] };
    const request = { model: { ...flat, rate }, product: upOut };
    const shifted = {
      ...upOut,
      monitoring: 512,
      barrier: 130 * Math.exp((-0.5826 * 0.2) / Math.sqrt(512)),
    };
    // The discrete barrier, moved as Broadie, Glasserman and Kou (1997) do, errs by O(1/512).
    const discrete = simulate({ ...request, product: shifted });
    expectWithinError(discrete, simulate(request).value, discrete.value / 512);
    expectRefusal(() => analyticPrice(request), 'unsupported', 'product');
  });

  it.each([0, 1e-9, 1e-3])('follow the forward at volatility %d', (volatility) => {
    for (const [barrier, value] of [
      [110, -100 * Math.expm1(-0.05)],
      [103, 0],
    ]) {
      const request = { model: { ...flat, volatility }, product: { ...upOut, barrier } };
      expectWithinError(simulate(request), value);
      expect(analyticPrice(request)).toBeCloseTo(value, 10);
    }
  });
});

describe('any barrier', () => {
  it('makes in plus out the vanilla and one rebate', () => {
    const monitoring = fc.oneof(fc.constant('continuous'), fc.integer({ min: 1, max: 30 }));
    forAll(
      { model: oneAsset, terms: optionTerms, side, gap: real(-0.05, 0.3), monitoring },
      ({ model, terms, side, gap, monitoring }) => {
        const product = {
          ...upOut,
          ...terms,
          barrier: barrierOf(model, side, gap),
          monitoring,
          rebate: 2,
        };
        const [knockIn, knockOut] = ['in', 'out'].map((kind) =>
          simulate({ model, product: { ...product, knock: `${side}-${kind}` } }),
        );
        const vanilla = analyticPrice({ model, product: { type: 'european', ...terms } });
        const both = {
          value: knockIn.value + knockOut.value,
          standardError: knockIn.standardError + knockOut.standardError,
        };
        expectWithinError(both, vanilla + 2 * discountOf(model.rate, terms.maturity));
      },
    );
  });

  it('is a call spread less a digital when monitored only at maturity', () => {
    const exact = (type, strike) =>
      analyticPrice({ model: flat, product: { type, ...call, strike } });
    const result = simulate({ model: flat, product: { ...upOut, monitoring: 1 } });
    expectWithinError(
      result,
      exact('european', 100) - exact('european', 130) - 30 * exact('digital', 130),
    );
  });

  const warningsOf = (product) => {
    const steps = tradeOf({ model: flat, product });
    for (let step = steps.next(); ; step = steps.next())
      if (step.done) return step.value.warnings.map(({ code }) => code);
  };

  it.each([
    [{ barrier: 100 }, ['barrier-breached']],
    [{ barrier: 95, monitoring: [0, 1] }, ['barrier-breached']],
    [{ breached: true, monitoring: 12 }, []],
  ])('has knocked given %j', (change, warnings) => {
    const product = { ...upOut, rebate: 2, ...change };
    for (const [knock, value] of [
      ['up-out', 2 * Math.exp(-0.05)],
      ['up-in', 10.450583572185565],
    ]) {
      expectWithinError(simulate({ model: flat, product: { ...product, knock } }), value);
    }
    expect(warningsOf(product)).toEqual(warnings);
  });

  it('has not knocked on a day that is not monitored', () => {
    const product = { ...upOut, right: 'put', barrier: 95, monitoring: 4 };
    expect(worth(flat, product)).toBeGreaterThan(1);
    expect(warningsOf(product)).toEqual(['spot-beyond-barrier']);
  });

  it('is a vanilla once its monitoring has ended untouched', () => {
    expectWithinError(
      simulate({ model: flat, product: { ...upOut, monitoring: [] } }),
      10.450583572185565,
    );
  });
});
