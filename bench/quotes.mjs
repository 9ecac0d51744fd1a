// Simulates each quote of a surface under the local volatility that is fitted to it, and says how
// near its implied volatility comes back. Usage: node bench/quotes.mjs FILE [TOLERANCE]
// FILE holds `{ model }`, with `impliedVolatility`. TOLERANCE is each price's, in volatility points.
import { readFileSync } from 'node:fs';
import { analyticPrice, impliedVolatility, priceSync } from 'quasipath';
import { printTable } from './timing.mjs';

const [file, points = '0.02'] = process.argv.slice(2);
const { model } = JSON.parse(readFileSync(file, 'utf8'));
const { impliedVolatility: quotes, ...market } = model;
const POINT = 0.01;
const NEAR = 0.05;

function simulated(maturity, strike, quote, seed) {
  const product = {
    type: 'european',
    right: strike < model.spot ? 'put' : 'call',
    strike,
    maturity,
  };
  const flat = (volatility) => ({
    model: { ...market, type: 'black-scholes', volatility },
    product,
  });
  const absolute = analyticPrice(flat(quote + POINT * Number(points))) - analyticPrice(flat(quote));
  const { value, converged, warnings, elapsedMs } = priceSync(
    { model, product, method: { tolerance: { absolute }, seed } },
    { threads: 1 },
  );
  const miss = Math.abs(impliedVolatility({ ...flat(quote), value }) - quote) / POINT;
  return { miss, converged, elapsedMs, codes: warnings.map(({ code }) => code) };
}

const expiries = quotes.times.map((time, i) =>
  quotes.values[i].flatMap((quote, k) =>
    quote === null
      ? []
      : simulated(time, quotes.strikes[k], quote, 1 + i * quotes.strikes.length + k),
  ),
);
const rowOf = (name, runs) => [
  `${name}`,
  runs.length,
  runs.filter(({ miss }) => miss <= NEAR).length,
  Math.max(...runs.map(({ miss }) => miss)),
  runs.filter(({ converged }) => !converged).length,
  runs.reduce((total, { elapsedMs }) => total + elapsedMs, 0) / 1000,
];
printTable(
  `Europeans, each to ${points} volatility points`,
  ['expiry', 'quotes', `within ${NEAR}`, 'worst miss', 'not converged', 'seconds'],
  [...expiries.map((runs, i) => rowOf(quotes.times[i], runs)), rowOf('all', expiries.flat())],
);
console.log(
  `\nWarnings: ${[...new Set(expiries.flat().flatMap(({ codes }) => codes))].join(', ') || 'none'}.`,
);
