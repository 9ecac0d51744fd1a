// The cost of a step of each construction as paths lengthen, and of PCA's two forms, on one thread.
// Usage: node bench/constructions.mjs    (QUASIPATH_SIMD picks the instruction set)
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { priceSync } from '../dist/index.js';
import { inRoot, root, whenMain } from '../scripts/common.mjs';
import { W1 } from './workloads.mjs';

const STEPS = [256, 1024, 4096];
/** The most that a step may cost at one length, as a multiple of its cost at another. */
const TARGETS = { bridge: 2, 'partial-pca': 2, subsequence: 2, pca: 3 };
/** A price takes more path-steps than a map, so that planning is a small part of it. */
const MAP = { pathSteps: 2 ** 22, rounds: 7 };
const PRICE = { pathSteps: 2 ** 25, rounds: 3 };

/** No request runs a path map alone, so this bundles the library's own modules. */
function internals() {
  const modules = 'core/native core/run paths/apply paths/request paths/sine sequences/index';
  const contents = modules.replace(/\S+/g, (name) => `export * from './lib/${name}.ts';`);
  const outfile = inRoot('build/bench-internals.mjs');
  const stdin = { contents, resolveDir: root };
  buildSync({
    stdin,
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
  });
  return import(pathToFileURL(outfile));
}

/** The least time of each job, taken in turn so that a slow spell falls on all alike. */
function nsPerPathStep(jobs, { pathSteps, rounds }) {
  const least = jobs.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [i, job] of jobs.entries()) {
      const started = performance.now();
      job();
      least[i] = Math.min(least[i], performance.now() - started);
    }
  }
  return least.map((ms) => (1e6 * ms) / pathSteps);
}

async function mapTimer() {
  const lib = await internals();
  const core = lib.chooseCore('native');
  const run = (computation) => lib.runSync(computation, core, {});
  /** What each map adds to drawing its normals. */
  function time(maps) {
    const jobs = maps.flatMap((map) => {
      const use = { dimension: map.rows, path: '' };
      const sequence = run(lib.planSequence(lib.resolveSequence({}, ''), use)).plan;
      const program = lib.reporting(Int32Array.of(0), map.rows);
      const ranges = Float64Array.of(0, 0, Math.round(MAP.pathSteps / map.rows));
      return [map, { ...map, stages: [] }].map((path) => {
        const plan = { sequence, path, program, antithetic: false };
        return () => core.run({ kind: 'sums', plan, ranges }, 1);
      });
    });
    const times = nsPerPathStep(jobs, MAP);
    return maps.map((_, i) => times[2 * i] - times[2 * i + 1]);
  }
  return { lib, run, time };
}

function pricing(construction, fixings) {
  const method = { construction, points: PRICE.pathSteps / fixings / 2, replicates: 2 };
  const request = { ...W1, product: { ...W1.product, fixings }, method };
  return () => priceSync(request, { backend: 'native', threads: 1 });
}

/**
 * Two rows for each construction, in nanoseconds a path-step at each length: `of` its path map
 * alone, and of a whole Asian price. `growth` is the greatest over the least, beside its `target`.
 */
export async function benchConstructions() {
  const { lib, run, time } = await mapTimer();
  const mapOf = (construction, steps) =>
    run(
      lib.planPath({ process: { type: 'brownian' }, times: { steps, maturity: 1 }, construction }),
    ).map;
  return Object.entries(TARGETS).flatMap(([name, target]) =>
    Object.entries({
      map: time(STEPS.map((steps) => mapOf(name, steps))),
      price: nsPerPathStep(
        STEPS.map((steps) => pricing(name, steps)),
        PRICE,
      ),
    }).map(([of, times]) => ({
      name,
      of,
      ...Object.fromEntries(STEPS.map((steps, i) => [`${steps} steps`, times[i]])),
      growth: Math.max(...times) / Math.min(...times),
      target,
    })),
  );
}

/** PCA as a matrix and as a sine transform, in nanoseconds a path-step, and the form in use. */
export async function benchSineTransform(
  lengths = [32, 48, 64, 65, 96, 128, 129, 160, 200, 256, 257, 365],
) {
  const { lib, run, time } = await mapTimer();
  return lengths.map((steps) => {
    const mapOf = (form) => ({ rows: steps, ...run(lib.sineComponents(steps, 1, form)) });
    const [dense, chirp] = time(['dense', 'chirp'].map(mapOf));
    return { steps, dense, chirp, chosen: lib.fasterForm(steps) };
  });
}

await whenMain(import.meta.url, async () => {
  const rounded = (_, value) => (typeof value === 'number' ? Number(value.toPrecision(3)) : value);
  for (const bench of [benchConstructions, benchSineTransform]) {
    console.table(JSON.parse(JSON.stringify(await bench(), rounded)));
  }
});
