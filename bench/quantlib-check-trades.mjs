// Random trades of each kind that QuantLib can price. `draw(low, high)` gives the next uniform.
// A custom payoff comes with the `terms` from which quantlib-check.py builds its own instrument.
import { payoff } from '../dist/index.js';

const { add, bondPrice, max, multiply, record, spot, subtract } = payoff;

export const TODAY = '2025-01-15';

const inDays = (days) =>
  new Date(Date.parse(TODAY) + Math.round(days) * 86_400_000).toISOString().slice(0, 10);
const inYears = (years) => `${Number(TODAY.slice(0, 4)) + years}${TODAY.slice(4)}`;
const whole = (draw, low, high) => Math.floor(draw(low, high + 1));
const pick = (draw, ...choices) => choices[whole(draw, 0, choices.length - 1)];
const upTo = (count, item) => Array.from({ length: count }, (_, j) => item(j + 1));

/** Forward values are drawn, so that forward rates keep their sign and variance rises. */
function curve(draw, low, high, power = 1) {
  const days = [200, 700, 2000, 12_000];
  let total = 0;
  const values = days.map((day, k) => {
    total += (day - (days[k - 1] ?? 0)) * draw(low, high) ** power;
    return (total / day) ** (1 / power);
  });
  return { times: days.map(inDays), values };
}

const flat = (draw) => ({
  type: 'black-scholes',
  spot: draw(90, 110),
  volatility: draw(0.15, 0.45),
  rate: draw(-0.01, 0.08),
  dividendYield: draw(0, 0.04),
});
const curved = (draw) => ({
  ...flat(draw),
  volatility: curve(draw, 0.15, 0.45, 2),
  rate: curve(draw, -0.01, 0.08),
  dividendYield: curve(draw, 0, 0.04),
});
const pair = (draw) => ({
  ...flat(draw),
  spot: upTo(2, () => draw(90, 110)),
  volatility: upTo(2, () => draw(0.15, 0.45)),
  correlation: draw(-0.6, 0.9),
});
const hullWhite = (draw) => ({
  type: 'hull-white',
  rate: curve(draw, -0.01, 0.06),
  meanReversion: draw(0.01, 0.5),
  volatility: draw(0.004, 0.015),
});
const option = (draw, type) => ({
  type,
  right: pick(draw, 'call', 'put'),
  strike: draw(90, 110),
  maturity: inDays(draw(120, 1100)),
});

function asian(draw, average, pastFixings) {
  const period = whole(draw, 20, 90);
  const fixings = upTo(whole(draw, 4, 12), (j) => inDays(j * period));
  return {
    model: flat(draw),
    product: { ...option(draw, 'asian'), average, fixings, pastFixings, maturity: fixings.at(-1) },
  };
}

function bond(draw, model) {
  const terms = { face: 100, couponRate: draw(0, 0.08), paymentsPerYear: pick(draw, 1, 2, 4) };
  return {
    model,
    product: { type: 'bond', ...terms, maturity: inDays(draw(300, 7000)) },
    points: 4096,
  };
}

/** The right to pay a fixed rate once a year, against a floating leg that is worth par. */
function swaption(draw, model) {
  const start = whole(draw, 1, 5);
  const dates = upTo(whole(draw, 3, 8), (j) => inYears(start + j - 1));
  const strike = model.rate.values[2] + draw(-0.002, 0.004);
  const product = record(() => {
    const bonds = dates.slice(1).map((date) => bondPrice(dates[0], date));
    const fixedLeg = add(multiply(strike, add(bonds)), bonds.at(-1));
    return [{ time: dates[0], amount: multiply(100, max(subtract(1, fixedLeg), 0)) }];
  });
  return { model, product, terms: { dates, strike } };
}

export const KINDS = {
  european: (draw) => ({ model: curved(draw), product: option(draw, 'european') }),
  digital: (draw) => ({
    model: curved(draw),
    product: { ...option(draw, 'digital'), cash: draw(1, 10) },
    points: 2 ** 18,
  }),
  'geometric-asian': (draw) =>
    asian(
      draw,
      'geometric',
      upTo(whole(draw, 0, 3), () => draw(90, 110)),
    ),
  'arithmetic-asian': (draw) => asian(draw, 'arithmetic', []),
  'best-or-worst': (draw) => ({
    model: pair(draw),
    product: { ...option(draw, 'basket'), aggregate: pick(draw, 'min', 'max') },
  }),
  spread: (draw) => ({
    model: pair(draw),
    product: { ...option(draw, 'basket'), weights: [1, -1], strike: draw(-5, 10) },
  }),
  barrier(draw) {
    const model = flat(draw);
    const knock = pick(draw, 'up-in', 'up-out', 'down-in', 'down-out');
    const barrier = model.spot * draw(1.1, 1.4) ** (knock.startsWith('up') ? 1 : -1);
    // QuantLib pays a knock-out's rebate on the touch, and Quasipath at maturity.
    const rebate = knock.endsWith('in') ? draw(0, 3) : 0;
    return {
      model,
      product: { ...option(draw, 'barrier'), knock, barrier, rebate, monitoring: 'continuous' },
    };
  },
  lookback(draw) {
    const model = flat(draw);
    const product = {
      ...option(draw, 'lookback'),
      strike: 'floating',
      monitoring: 2048,
      pastFixings: [model.spot],
    };
    return { model, product, points: 1024 };
  },
  cliquet(draw) {
    const period = whole(draw, 60, 200);
    const dates = upTo(whole(draw, 3, 8), (j) => inDays(j * period));
    const moneyness = draw(0.95, 1.1);
    const product = record(() =>
      dates.slice(1).map((time, j) => ({
        time,
        amount: max(subtract(spot(time), multiply(moneyness, spot(dates[j]))), 0),
      })),
    );
    return { model: curved(draw), product, terms: { dates, moneyness } };
  },
  'vasicek-bond': (draw) =>
    bond(draw, {
      ...hullWhite(draw),
      type: 'vasicek',
      rate: draw(-0.01, 0.1),
      longTermRate: draw(0, 0.07),
    }),
  'hull-white-bond': (draw) => bond(draw, hullWhite(draw)),
  'normal-swaption': (draw) => swaption(draw, hullWhite(draw)),
  'lognormal-swaption': (draw) =>
    swaption(draw, {
      type: 'black-karasinski',
      rate: curve(draw, 0.03, 0.06),
      meanReversion: draw(0.02, 0.3),
      volatility: draw(0.15, 0.45),
    }),
};
