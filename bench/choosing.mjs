// What each point set, randomization and construction gains over plain Monte Carlo, and the bias of
// Tan and Boyle's variants. Nothing is timed. Usage: node bench/choosing.mjs
import { analyticPrice, priceSync } from '../dist/index.js';
import { whenMain } from '../scripts/common.mjs';
import { W1, W2, W4, W5 } from './workloads.mjs';

const REPLICATES = 64;
const call = { right: 'call', strike: 100, maturity: 1 };
const barrier = { type: 'barrier', ...call, barrier: 130, knock: 'up-out', monitoring: 256 };

const TRADES = {
  asian: W1,
  'asian basket': W2,
  bond: W4,
  'geometric basket': W5,
  lookback: { ...W1, product: { type: 'lookback', ...call, monitoring: 256 } },
  barrier: { ...W1, product: barrier },
};

const POINT_SETS = {
  sobol: {},
  'sobol, linear': { randomization: 'linear' },
  'sobol, digital-shift': { randomization: 'digital-shift' },
  lattice: { sequence: 'lattice' },
  'lattice, tent': { sequence: 'lattice', tent: true },
  halton: { sequence: 'halton' },
  // Sixteen nets in the base 257.
  faure: { sequence: 'faure', points: 4112 },
  'generalized-faure': { sequence: 'generalized-faure', points: 4112 },
  'faure, supercube 16': { sequence: 'faure', supercube: 16, points: 17 ** 3 },
  'latin-hypercube': { sequence: 'latin-hypercube' },
};

const columns = (names, cell) => Object.fromEntries(names.map((name) => [name, cell(name)]));

/** The variance of one replicate's mean, times its points. */
function variance(trade, method) {
  const { standardError, samples } = priceSync({
    ...trade,
    method: { points: 4096, replicates: REPLICATES, ...method },
  });
  return standardError ** 2 * samples;
}

/** Gives a method's gain: how many plain Monte Carlo paths one of its own is worth. */
function gainOn(trade) {
  const method = { sequence: 'random', construction: 'standard', points: 256, replicates: 1024 };
  const plain = variance(trade, method);
  return (choice) => Number((plain / variance(trade, choice)).toPrecision(2));
}

export function gainsOfPointSets() {
  const gain = gainOn(W1);
  return columns(Object.keys(POINT_SETS), (name) =>
    columns(['standard', 'bridge', 'pca'], (construction) =>
      gain({ ...POINT_SETS[name], construction }),
    ),
  );
}

export function gainsOfConstructions() {
  const names = ['standard', 'bridge', 'subsequence', 'partial-pca', 'pca'];
  return columns(Object.keys(TRADES), (name) => {
    const gain = gainOn(TRADES[name]);
    return columns(names, (construction) => gain({ construction }));
  });
}

/** The mean of many replicates less the closed form, with its standard error. */
export function biases() {
  const randomizations = ['permutation-per-dimension', 'permutation-per-digit', 'owen'];
  const sizes = [
    [5, 125],
    [5, 3125],
    [100, 101],
    [100, 10201],
  ];
  return sizes.map(([assets, points]) => {
    const trade = { ...W5, model: { ...W5.model, spot: new Array(assets).fill(100) } };
    const exact = analyticPrice(trade);
    const replicates = assets * points > 1e6 ? 512 : 4096;
    const method = { sequence: 'faure', construction: 'standard', points, replicates };
    const bias = (randomization) => {
      const { value, standardError } = priceSync({
        ...trade,
        method: { ...method, randomization },
      });
      return `${(value - exact).toFixed(4)} ± ${standardError.toFixed(4)}`;
    };
    return { assets, points, exact: exact.toFixed(4), ...columns(randomizations, bias) };
  });
}

await whenMain(import.meta.url, () => {
  for (const table of [gainsOfPointSets, gainsOfConstructions, biases]) console.table(table());
});
