import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { pricePortfolioSync, priceSync } from '../../lib/index.js';
import { StepGrid } from '../../lib/models/stepped/grid.js';
import {
  analyticPrice,
  expectRefusal,
  expectWithinError,
  forAll,
  real,
} from '../products/support.js';
import { european, flats, heston, knockOut, local, longPut } from './smiles.js';

const run = (model, product, method, rest = {}) =>
  priceSync({ model, product, method: { construction: 'bridge', ...method }, ...rest });

it('makes each grid the coarsest level of the one above it, whatever the dates', () => {
  const gaps = fc.array(real(0.01, 2), { minLength: 1, maxLength: 9 });
  forAll({ gaps, units: fc.integer({ min: 9, max: 20 }) }, ({ gaps, units }) => {
    let time = 0;
    const dates = gaps.map((gap) => {
      time += gap;
      return time;
    });
    let above = new StepGrid(dates, 64 * units, Infinity, 1, { below: 3, isFinest: true });
    const { coarser } = above.stepping();
    expect(coarser).toEqual([16 * units, 4 * units, units]);
    for (const [k, steps] of coarser.entries()) {
      const grid = new StepGrid(dates, steps, Infinity, 1, { below: 2 - k, isFinest: false });
      const stride = above.strides.at(-1);
      const expected = Array.from(above.times).filter((_, j) => (j + 1) % stride === 0);
      expect(Array.from(grid.times)).toEqual(expected.map((end) => expect.closeTo(end, 12)));
      above = grid;
    }
    expect(above.strides).toEqual([1]);
  });
});

describe('a multilevel run', () => {
  const nested = { steps: 64, points: 256, multilevel: [4, 16] };

  it.each([
    ['a put', local, longPut.product, { steps: 80, extrapolation: true }, longPut.value],
    [
      'a put, with controls',
      local,
      longPut.product,
      { steps: 320, controlVariate: 'forward' },
      longPut.value,
    ],
    ['a Heston barrier', heston, knockOut, { extrapolation: true }, 8.05199],
    [
      'a Heston digital',
      heston,
      { ...european, type: 'digital' },
      { preintegration: true },
      0.614337,
    ],
  ])('holds the true value of %s', (_, model, product, own, truth) => {
    const method = { ...nested, ...own };
    const result = run(model, product, method);
    expect([result.warnings, result.method.multilevel]).toEqual([[], [4, 16]]);
    expect(result.samples).toBe(16 * 256 * 21);
    expectWithinError(result, truth);
    expect(result.standardError).toBeLessThan(0.01 * truth);
  });

  it('has the mean of its finest grid, so no coarser bias is left in it', () => {
    // The put's bias is about 0.3 at 5 steps, and 0.02 at 80.
    const method = { steps: 80, points: 4096 };
    const [alone, tiered] = [false, [2, 2]].map((multilevel) =>
      run(local, longPut.product, { ...method, multilevel }),
    );
    expect(Math.abs(tiered.value - alone.value)).toBeLessThan(0.01);
  });

  it('has Greeks from its finest grid', () => {
    const request = [flats['local-volatility'], european, nested, { greeks: ['delta'] }];
    expectWithinError(run(...request).greeks.delta[0], 0.598706);
  });

  it('is chosen for a continuous barrier at the default tolerance, and its method gives the same value again', () => {
    const product = { ...knockOut, maturity: 3 };
    const result = run(local, product, {});
    expect([result.converged, result.method.multilevel.length > 0]).toEqual([true, true]);
    expectWithinError(result, 12.47046);
    const again = priceSync({ model: local, product, method: result.method }, { threads: 3 });
    expect([again.value, again.interval, again.samples]).toEqual([
      result.value,
      result.interval,
      result.samples,
    ]);
  });

  it("keeps a request's grids while it finds the steps", () => {
    const result = run(local, longPut.product, { multilevel: [4], tolerance: { relative: 3e-3 } });
    expect([result.converged, result.method.multilevel]).toEqual([true, [4]]);
    expectWithinError(result, longPut.value);
  });

  it('keeps all its grids within maxSamples', () => {
    const { points: _, ...open } = nested;
    const result = run(heston, knockOut, { ...open, maxSamples: 100_000 });
    expect([result.converged, result.samples]).toEqual([false, 16 * 256 * 21]);
    const request = { model: heston, product: knockOut, method: { ...nested, maxSamples: 5000 } };
    expectRefusal(request, 'invalid-value', 'method.maxSamples', /86016/);
    const huge = { ...request, method: { ...nested, multilevel: [2 ** 30] } };
    expectRefusal(huge, 'limit-exceeded', 'method.multilevel');
  });

  it('gives the change under a scenario', () => {
    const model = flats['local-volatility'];
    const scenarios = [{ name: 'up', shifts: { 'model.spot': { relative: 0.05 } } }];
    const result = pricePortfolioSync({
      model,
      trades: [{ product: knockOut }],
      scenarios,
      method: nested,
    });
    const [before, after] = [100, 105].map((spot) =>
      analyticPrice({ model: { ...flats['black-scholes'], spot }, product: knockOut }),
    );
    expectWithinError(result.scenarios[0], after - before);
  });

  it.each([
    ['an exact model', flats['black-scholes'], european, {}],
    ['steps that cannot be quartered', heston, european, { steps: 50 }],
    ['too many dates', heston, { ...european, type: 'asian', fixings: 16 }, {}],
    [
      'early exercise',
      flats.heston,
      { ...european, type: 'bermudan', right: 'put', exercise: 2 },
      { policy: { periods: 2 } },
    ],
  ])('is left out, with a warning, for %s', (_, model, product, own) => {
    const { method, warnings } = run(model, product, { ...nested, points: 32, ...own });
    expect(method.multilevel).toBeUndefined();
    expect(warnings).toEqual([
      { code: 'method-not-applied', message: expect.stringMatching(/^multilevel/) },
    ]);
  });
});

it.each(['heston', 'local-volatility'])(
  'shows every level of a flat %s the same near misses of a barrier, so that it finds no bias',
  (type) => {
    expect(run(flats[type], knockOut, { steps: 32, points: 64 }).discretization.bias).toBeLessThan(
      1e-11,
    );
  },
);
