// Varied trades, each with a relative tolerance that takes its best named method a few milliseconds
// to about a second.
import { W1, W2, W2_UNCORRELATED, W3, W4, W5 } from './workloads.mjs';

const stock = (more) => ({
  type: 'black-scholes',
  spot: 100,
  volatility: 0.25,
  rate: 0.03,
  ...more,
});
const stocks = (count, correlation) =>
  stock({
    spot: new Array(count).fill(100),
    volatility: Array.from({ length: count }, (_, i) => 0.15 + (0.25 * i) / count),
    correlation,
  });
const option = (type, more) => ({ type, right: 'call', strike: 100, maturity: 1, ...more });
const trade = (model, product, relative) => ({
  model,
  product,
  method: { tolerance: { relative } },
});
const workload = ({ model, product }, relative) => trade(model, product, relative);
const termVolatility = { times: [0.25, 1, 3], values: [0.35, 0.28, 0.24] };
const uneven = Array.from({ length: 60 }, (_, j) => ((j + 1) / 60) ** 2);

export const TRADES = {
  'Asian, 256 fixings (W1)': workload(W1, 1e-4),
  'Asian basket (W2)': workload(W2, 5e-4),
  'Asian basket, uncorrelated': workload(W2_UNCORRELATED, 3e-3),
  'CMO (W3)': workload(W3, 1e-5),
  'Vasicek bond (W4)': workload(W4, 1e-5),
  'geometric basket (W5)': workload(W5, 1e-4),
  European: trade(stock(), option('european'), 1e-5),
  digital: trade(stock(), option('digital'), 1e-4),
  'Asian, 12 fixings, loose': trade(stock(), option('asian', { fixings: 12 }), 1e-2),
  'Asian, uneven fixings': trade(
    stock({ volatility: termVolatility }),
    option('asian', { fixings: uneven }),
    1e-4,
  ),
  'Asian, 80% volatility': trade(
    stock({ volatility: 0.8 }),
    option('asian', { maturity: 5, fixings: 60 }),
    5e-4,
  ),
  'Asian, far out of the money': trade(
    stock(),
    option('asian', { strike: 160, fixings: 52 }),
    1e-2,
  ),
  'Asian, floating strike': trade(
    stock(),
    option('asian', { strike: 'floating', fixings: 52 }),
    1e-4,
  ),
  'basket, 5 assets': trade(stocks(5, 0.5), option('basket'), 1e-4),
  'basket, negative correlation': trade(stocks(3, -0.45), option('basket', { right: 'put' }), 3e-4),
  spread: trade(stocks(2, 0.8), option('basket', { strike: 2, weights: [1, -1] }), 1e-4),
  'best of 5': trade(stocks(5, 0.3), option('basket', { aggregate: 'max' }), 2e-4),
  'worst of 10': trade(stocks(10, 0.6), option('basket', { right: 'put', aggregate: 'min' }), 2e-4),
  'up-and-out, daily': trade(
    stock(),
    option('barrier', { barrier: 130, knock: 'up-out', monitoring: 252 }),
    5e-3,
  ),
  'down-and-in, monthly': trade(
    stock(),
    option('barrier', { right: 'put', barrier: 80, knock: 'down-in', monitoring: 12 }),
    1e-3,
  ),
  'down-and-out, continuous': trade(
    stock(),
    option('barrier', { barrier: 85, knock: 'down-out', monitoring: 'continuous' }),
    1e-5,
  ),
  'lookback, weekly': trade(stock(), option('lookback', { monitoring: 52 }), 5e-4),
  'lookback, floating': trade(
    stock(),
    option('lookback', { strike: 'floating', monitoring: 252 }),
    1e-3,
  ),
  'volatility swap': trade(
    stock(),
    { type: 'volatility-swap', strike: 0.2, maturity: 1, fixings: 52 },
    5e-4,
  ),
};
