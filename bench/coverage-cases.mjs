// Payoffs of every kind of roughness whose true values are known, for counting how often an interval
// holds the truth. None is one that `auto` integrates exactly, as those would always be covered.
import { asianCall, integral, normalTail } from './quadrature.mjs';
import { W1 } from './workloads.mjs';

const [RATE, VOLATILITY] = [0.05, 0.2];
const stock = { type: 'black-scholes', spot: 100, volatility: VOLATILITY, rate: RATE };
const independent = (count) => ({ ...stock, spot: new Array(count).fill(100), correlation: 0 });
const MONTHS = Array.from({ length: 12 }, (_, j) => (j + 1) / 12);
const discount = Math.exp(-RATE);

/** The chance that one share ends the year above a level. */
const above = (level) =>
  normalTail((Math.log(level / 100) - RATE + VOLATILITY ** 2 / 2) / VOLATILITY);

const secondMoment = (s, t) => 1e4 * Math.exp(RATE * (s + t) + VOLATILITY ** 2 * Math.min(s, t));

/** @param quasipath The library, for its payoff builder and closed forms. */
export function coverageCases({ payoff, analyticPrice }) {
  const { greater, max, mean, multiply, record, spot } = payoff;
  const paying = (amount) => record(() => [{ time: 1, amount: amount() }]);
  const average = () => mean(MONTHS.map((time) => spot(time)));
  const call = (aggregate, strike) => ({
    type: 'basket',
    aggregate,
    right: 'call',
    strike,
    maturity: 1,
  });
  const farAsian = { ...W1.product, strike: 160, fixings: 12 };
  const barrier = {
    model: stock,
    product: {
      type: 'barrier',
      right: 'call',
      strike: 100,
      maturity: 1,
      barrier: 85,
      knock: 'down-out',
      monitoring: 'continuous',
    },
  };
  return {
    'smooth: the square of an average': {
      request: { model: stock, product: paying(() => multiply(average(), average())) },
      truth:
        (discount / 144) *
        MONTHS.flatMap((s) => MONTHS.map((t) => secondMoment(s, t))).reduce((a, b) => a + b),
      relative: 1e-5,
    },
    'kinked: W1': { request: W1, truth: asianCall(stock, W1.product), relative: 2e-6 },
    'far out of the money: an Asian': {
      request: { model: stock, product: farAsian },
      truth: asianCall(stock, farAsian),
      relative: 1e-4,
    },
    'kinked: a continuous barrier': {
      request: barrier,
      truth: analyticPrice(barrier),
      relative: 1e-4,
    },
    'kinked: a call on the best of 4': {
      request: { model: independent(4), product: call('max', 100) },
      truth: discount * integral((level) => 1 - (1 - above(level)) ** 4, 100, 500),
      relative: 3e-4,
    },
    'discontinuous: a digital on the best of 4': {
      request: {
        model: independent(4),
        product: paying(() => greater(max([0, 1, 2, 3].map((i) => spot(1, i))), 130)),
      },
      truth: discount * (1 - (1 - above(130)) ** 4),
      relative: 5e-4,
    },
    'far out of the money: a call on the worst of 3': {
      request: { model: independent(3), product: call('min', 150) },
      truth: discount * integral((level) => above(level) ** 3, 150, 400),
      relative: 1e-2,
    },
    'far out of the money: a call on the best of 4': {
      request: { model: independent(4), product: call('max', 190) },
      truth: discount * integral((level) => 1 - (1 - above(level)) ** 4, 190, 600),
      relative: 3e-2,
    },
  };
}

/** The share of the seeds 1 to `seeds` whose interval holds the truth. */
export function coverage(priceSync, { request, truth }, method, seeds) {
  let covered = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const [low, high] = priceSync(
      { ...request, method: { ...method, seed } },
      { threads: 1 },
    ).interval;
    if (low <= truth && truth <= high) covered++;
  }
  return covered / seeds;
}
