// How the cost of a path-step changes with the size of the work.
import { availableParallelism } from 'node:os';
import { printTable, time } from '../timing.mjs';
import { W1, W2, WORKLOADS } from '../workloads.mjs';
import { CORES, pathStep, priceOn } from './cores.mjs';

const [{ core }] = CORES;

function withPoints(points) {
  const request = { ...W1, method: { construction: 'bridge', points } };
  return (
    (1e6 * time(() => priceOn(core, request), { seconds: 0.2, least: 1 }).best) /
    (16 * points * 256)
  );
}

function withSteps(fixings) {
  const request = { ...W1, product: { ...W1.product, fixings } };
  return pathStep(core, { request, steps: fixings, construction: 'bridge' });
}

function withAssets(assets) {
  const model = { ...W2.model, spot: new Array(assets).fill(100), volatility: 0.3 };
  const request = { model, product: { ...W2.product, fixings: 52 } };
  return pathStep(core, { request, steps: 52 * assets, construction: 'bridge' });
}

const withThreads = (threads) => pathStep(core, WORKLOADS.W1, threads);

export function growth() {
  const threads = [1, 2, 4, 8, 16].filter((count) => count <= availableParallelism());
  for (const [name, sizes, measure] of [
    ['points', [64, 1024, 16384, 262144], withPoints],
    ['steps', [16, 256, 4096, 16384], withSteps],
    ['assets, of 52 steps', [2, 10, 50, 250], withAssets],
    ['threads', threads, withThreads],
  ]) {
    const header = [name, ...sizes.map((size) => size.toLocaleString('en'))];
    printTable(`An Asian by the bridge, by ${name}`, header, [
      ['ns a path-step', ...sizes.map((size) => measure(size))],
    ]);
  }
}
