import { computePrice } from '../../lib/pricing/price.js';
import { run } from '../cores.js';
import { option, stock, W1, W2, W3, W4, W5 } from '../pricing/requests.js';

export const withMethod = (request, method, more = {}) => ({ ...request, method, ...more });

/** Hours of work on any core. */
export const ENDLESS = withMethod(W1, { construction: 'bridge', points: 2 ** 32 });

/** A result without what may differ between runs. */
export const outcome = ({ elapsedMs, backend, ...rest }) => rest;

export const priceOn = (core, request) => run(computePrice(request, core.backend), core);

const equals = (assets, correlation) => stock({ spot: new Array(assets).fill(100), correlation });
const pair = (i, j) => (i === j ? 1 : i >> 1 === j >> 1 ? 0.7 : 0.2);
const pairs = [0, 1, 2, 3, 4, 5].map((i, _, all) => all.map((j) => pair(i, j)));

/** Like assets have tied eigenvalues, and payoffs symmetric in them have tied directions. */
export const TIED = {
  'six like assets': { model: equals(6, 0.4), product: option('asian', { fixings: 8 }) },
  'independent assets': {
    model: equals(4, 0),
    product: option('asian', { fixings: [0.2, 0.3, 1] }),
  },
  'three like pairs': { model: equals(6, pairs), product: option('basket', { aggregate: 'max' }) },
  'a singular correlation': {
    model: equals(5, -0.25),
    product: option('basket', { aggregate: 'min', strike: 70 }),
  },
  'a nearly diagonal correlation': {
    model: equals(3, 0.00285),
    product: option('basket', { aggregate: 'max' }),
  },
};

export const WORKLOADS = { W1, W2, W3, W4, W5 };
