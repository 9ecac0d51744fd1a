import { loadAddon } from '../../lib/core/addon-file.js';
import { jsCore } from '../../lib/core/js/index.js';
import { nativeCore } from '../../lib/core/native.js';
import { runSync } from '../../lib/core/run.js';
import { RANDOMIZATIONS, SEQUENCES } from '../../lib/core/sequence-plan.js';
import { resolveSequence } from '../../lib/sequences/index.js';
import { planPoints } from '../../lib/sequences/sample-points.js';

export const addon = loadAddon();
export const NATIVE_CORES = addon.instructionSets().map((name) => nativeCore(addon, name));
export const CORES = [...NATIVE_CORES, jsCore];

export const workOf = (request) => runSync(planPoints(request), jsCore, {});

/** Like samplePoints, for any replicate and core. */
export function draw(request, replicate = 0, core = CORES[0]) {
  return core.run({ ...workOf(request), replicate }, 1);
}

/** The error that a call throws, if any. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
}

export const PAIRINGS = SEQUENCES.flatMap((sequence) =>
  RANDOMIZATIONS.map((randomization) => ({ sequence, randomization })),
).filter((pairing) => !refusal(() => resolveSequence(pairing, '')));

export const UNBIASED = PAIRINGS.filter(
  ({ sequence, randomization }) =>
    ['random', 'latin-hypercube'].includes(sequence) ||
    !(randomization === 'none' || randomization.startsWith('permutation-per-')),
);

/** The mean of f over the points of each of many replicates. */
export function replicateMeans(request, replicates, f) {
  const { dimension, count } = request;
  const work = workOf(request);
  return Array.from({ length: replicates }, (_, replicate) => {
    const points = CORES[0].run({ ...work, replicate }, 1);
    let sum = 0;
    for (let at = 0; at < points.length; at += dimension) sum += f(points, at);
    return sum / count;
  });
}

export const moment = (values, centre, power) =>
  values.reduce((sum, value) => sum + (value - centre) ** power, 0) / values.length;

/** The fullest box of the grid that cuts each listed column into the given number of cells. */
export function fullestBox(points, dimension, cuts) {
  const counts = new Map();
  let most = 0;
  for (let at = 0; at < points.length; at += dimension) {
    // Unrandomized points lie on the edges of cells, and may round to either side.
    const box = cuts.reduce(
      (id, [j, cells]) => id * cells + Math.floor((points[at + j] + 2 ** -51) * cells),
      0,
    );
    counts.set(box, (counts.get(box) ?? 0) + 1);
    most = Math.max(most, counts.get(box));
  }
  return most;
}

/** Every way to write `total` as an ordered sum of so many whole numbers. */
export function compositions(total, parts) {
  if (parts === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, first) =>
    compositions(total - first, parts - 1).map((rest) => [first, ...rest]),
  ).flat();
}

export const sameBits = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));
