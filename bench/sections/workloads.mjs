// W1 to W5 on every core, beside SciPy.
import { runPeer } from '../peers.mjs';
import { printTable, time } from '../timing.mjs';
import { W2_UNCORRELATED, WORKLOADS } from '../workloads.mjs';
import { CORES, pathStep, priceOn } from './cores.mjs';

const [{ core: fastest }] = CORES;
const NAMES = CORES.map(({ name }) => name);

/** As for SciPy, the median over three seeds. */
function toTolerance(core, { request, tolerance }) {
  const runs = [1, 2, 3].map((seed) => {
    const method = { tolerance: { absolute: tolerance }, seed };
    return time(() => priceOn(core, { ...request, method }), { seconds: 0.15, least: 1 });
  });
  return runs.sort((a, b) => a.median - b.median)[1];
}

export function workloads() {
  // V8 takes a few hundred small requests to compile the planner.
  time(() => priceOn(fastest, WORKLOADS.W1.request), { seconds: 2 });
  const throughput = [];
  const times = [];
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    const { construction, tolerance } = workload;
    const scipy = runPeer('scipy', 'price', name, tolerance);
    if (scipy.skipped && name === 'W1') console.log(`\nSciPy skipped: ${scipy.skipped}`);
    const beside = (ours, theirs) => [
      ...ours,
      ...(scipy.skipped ? ['skipped', ''] : [theirs, theirs / ours[0]]),
    ];
    const steps = CORES.map(({ core }) => pathStep(core, workload));
    throughput.push([`${name}, ${construction}`, ...beside(steps, scipy.nsPerPathStep)]);
    const runs = CORES.map(({ core }) => toTolerance(core, workload));
    if (Math.abs(runs[0].result.value - scipy.value) > 3 * tolerance) {
      throw new Error(`${name} is ${runs[0].result.value} here, but ${scipy.value} by SciPy`);
    }
    times.push([
      `${name} to ±${tolerance}`,
      ...beside(
        runs.map(({ median }) => median),
        1000 * scipy.seconds,
      ),
    ]);
  }
  const header = ['workload', ...NAMES, 'SciPy', `SciPy ÷ ${NAMES[0]}`];
  printTable('Throughput, ns a path-step', header, throughput);
  printTable('Time to tolerance under auto, ms', header, times);
}

export function variance() {
  const requests = Object.entries(WORKLOADS)
    .slice(0, 3)
    .map(([name, { request }]) => [name, request]);
  const rows = [...requests, ['W2, uncorrelated', W2_UNCORRELATED]]
    .sort()
    .map(([name, request]) => {
      const varianceBy = (method) => {
        const { standardError, samples } = priceOn(fastest, { ...request, method }, 2);
        return standardError ** 2 * samples;
      };
      const plain = varianceBy({
        sequence: 'random',
        construction: 'standard',
        points: 32,
        replicates: 1024,
      });
      const seeds = [1, 2, 3, 4];
      const auto = seeds.reduce((total, seed) => total + varianceBy({ points: 4096, seed }), 0);
      return [name, ((plain * seeds.length) / auto).toExponential(1)];
    });
  printTable(
    "Plain Monte Carlo's variance over auto's, at 4,096 points",
    ['workload', 'ratio'],
    rows,
  );
}
