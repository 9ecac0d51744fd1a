/** What the tests of models and products share. */
import fc from 'fast-check';
import { expect } from 'vitest';
import { priceSync, QuasipathError } from '../../lib/index.js';

export { analyticPrice, payoff } from '../../lib/index.js';

export const flat = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
export const still = { ...flat, volatility: 0 };
export const call = { right: 'call', strike: 100, maturity: 1 };

/** By a named construction, so that the same points serve every trade on the same times. */
export function simulate(request, options = {}) {
  const method = { construction: 'bridge', points: 2048, ...request.method };
  return priceSync({ ...request, method }, options);
}

export const worth = (model, product, rest = {}) => simulate({ model, product, ...rest }).value;

/** Student's t with 15 degrees of freedom exceeds 6 once in 40,000 draws. */
export function expectWithinError(estimate, exact, allowance = 0) {
  const bound = 6 * estimate.standardError + 1e-10 * (1 + Math.abs(exact)) + allowance;
  expect(Math.abs(estimate.value - exact), `${estimate.value} against ${exact}`).toBeLessThan(
    bound,
  );
}

export function expectRefusal(action, code, path, message = /./) {
  let error: unknown;
  try {
    typeof action === 'function' ? action() : simulate(action);
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(QuasipathError);
  expect(error).toMatchObject({ code, path, message: expect.stringMatching(message) });
}

export function forAll(arbitraries, check, numRuns = 30) {
  const property = fc.property(fc.record(arbitraries), (terms) => {
    check(terms);
  });
  fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
}

/** Evenly spread, where fast-check's doubles crowd around zero. */
export const real = (low, high) =>
  fc.integer({ min: 0, max: 10_000 }).map((k) => low + ((high - low) * k) / 10_000);
export const right = fc.constantFrom('call', 'put');

/** A number, or a curve whose forward values lie in the range. */
function curve(low, high, power) {
  const segments = fc.array(fc.tuple(real(0.1, 2), real(low, high)), {
    minLength: 1,
    maxLength: 4,
  });
  const nodes = segments.map((pairs) => {
    let [time, total] = [0, 0];
    const points = pairs.map(([length, forward]) => {
      time += length;
      total += length * forward ** power;
      return [time, (total / time) ** (1 / power)];
    });
    return { times: points.map(([t]) => t), values: points.map(([, value]) => value) };
  });
  return fc.oneof(real(low, high), nodes);
}

export const rateCurve = (low = -0.03, high = 0.1) => curve(low, high, 1);
export const volatilityCurve = curve(0.15, 0.45, 2);

export const oneAsset = fc.record({
  type: fc.constant('black-scholes'),
  spot: real(90, 110),
  volatility: volatilityCurve,
  rate: rateCurve(),
  dividendYield: rateCurve(0, 0.05),
});

const three = (item) => fc.tuple(item, item, item);
export const threeAssets = fc.record({
  type: fc.constant('black-scholes'),
  spot: three(real(90, 110)),
  volatility: three(volatilityCurve),
  rate: rateCurve(),
  dividendYield: three(rateCurve(0, 0.05)),
  correlation: fc.oneof(
    real(-0.2, 1),
    three(real(0, 0.6)).map(([a, b, c]) => [
      [1, a, b],
      [a, 1, c],
      [b, c, 1],
    ]),
  ),
});

export const optionTerms = fc.record({ right, strike: real(90, 110), maturity: real(0.5, 4) });
export const meanReversion = fc.oneof(real(0.01, 1), fc.constantFrom(0, 1e-9, 50, 1e4));

export const vasicek = fc.record({
  type: fc.constant('vasicek'),
  rate: real(-0.03, 0.1),
  longTermRate: real(-0.01, 0.08),
  meanReversion,
  volatility: real(0, 0.015),
});
export const hullWhite = fc.record({
  type: fc.constant('hull-white'),
  rate: rateCurve(),
  meanReversion,
  volatility: real(0, 0.015),
});
export const blackKarasinski = fc.record({
  type: fc.constant('black-karasinski'),
  rate: rateCurve(0.002, 0.1),
  meanReversion,
  volatility: real(0, 0.7),
});

/** Log-linear in the discount factor, with a flat zero rate outside the nodes. */
export function discountOf(rate, time) {
  if (typeof rate === 'number') return Math.exp(-rate * time);
  const { times, values } = rate;
  const k = times.findIndex((node) => node >= time);
  if (k <= 0) return Math.exp(-values.at(k) * time);
  const share = (time - times[k - 1]) / (times[k] - times[k - 1]);
  return discountOf(rate, times[k - 1]) ** (1 - share) * Math.exp(-values[k] * times[k]) ** share;
}

export const zeroCoupon = (maturity) => ({
  type: 'bond',
  face: 1,
  couponRate: 0,
  paymentsPerYear: 1,
  maturity,
});
