// The cost of a path-step of each product on one thread, planning included.
// Usage: node bench/products.mjs
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { payoff, priceSync } from '../dist/index.js';

const example = (name) =>
  JSON.parse(readFileSync(new URL(`../examples/${name}.json`, import.meta.url), 'utf8'));

const STEPS = 256;
const model = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
const call = { right: 'call', strike: 100, maturity: 1 };
const { add, divide, max, mean, record, spot, subtract } = payoff;

function customAsian(average) {
  return record(() => {
    const spots = Array.from({ length: STEPS }, (_, j) => spot((j + 1) / STEPS));
    return [{ time: 1, amount: max(subtract(average(spots), 100), 0) }];
  });
}

function workloads() {
  const equity = (name, product) => ({ name, steps: STEPS, request: { model, product } });
  const runningTotal = (spots) =>
    divide(
      spots.reduce((total, next) => add(total, next)),
      STEPS,
    );
  const cmo = example('cmo');
  const lognormal = { ...cmo.model, type: 'black-karasinski', volatility: 0.15 };
  return [
    equity('asian', { type: 'asian', ...call, fixings: STEPS }),
    equity('custom asian, by mean', customAsian(mean)),
    equity('custom asian, by a running total', customAsian(runningTotal)),
    equity('barrier', {
      type: 'barrier',
      ...call,
      barrier: 130,
      knock: 'up-out',
      monitoring: STEPS,
    }),
    equity('lookback', { type: 'lookback', ...call, monitoring: STEPS }),
    equity('volatility-swap', {
      type: 'volatility-swap',
      strike: 0.2,
      maturity: 1,
      fixings: STEPS,
    }),
    { name: 'bond, vasicek', steps: 359, request: example('vasicek-bond') },
    { name: 'cmo, hull-white', steps: 357, request: cmo },
    { name: 'cmo, black-karasinski', steps: 357, request: { ...cmo, model: lognormal } },
  ];
}

/**
 * Returns `{ name, nsPerPathStep, planningMs }` for each product: the best of `rounds`, which take
 * the products in turn so that a slow spell of the machine falls on all alike.
 */
export function benchProducts({ points = 8192, rounds = 5 } = {}) {
  const time = (request, method) =>
    priceSync(
      { ...request, method: { construction: 'bridge', ...method } },
      { backend: 'native', threads: 1 },
    );
  const rows = workloads().map((workload) => ({ ...workload, whole: [], planning: [] }));
  for (let round = 0; round < rounds; round++) {
    for (const { request, steps, whole, planning } of rows) {
      const { elapsedMs, samples } = time(request, { points });
      whole.push((elapsedMs * 1e6) / (samples * steps));
      planning.push(time(request, { points: 1, replicates: 2 }).elapsedMs);
    }
  }
  return rows.map(({ name, whole, planning }) => ({
    name,
    nsPerPathStep: Math.min(...whole),
    planningMs: Math.min(...planning),
  }));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(`${'product'.padEnd(34)}ns per path-step   planning, ms`);
  for (const { name, nsPerPathStep, planningMs } of benchProducts()) {
    console.log(
      name.padEnd(34) + nsPerPathStep.toFixed(2).padStart(16) + planningMs.toFixed(1).padStart(15),
    );
  }
}
