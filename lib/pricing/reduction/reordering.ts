/**
 * Particle reordering (Morokoff, 1998, after Lécot). All the paths of a replicate advance together.
 * At each step they are sorted by where they are heading, and take the terms of a one-dimensional
 * sequence in that order. Every step has its own randomization, which keeps each path unbiased.
 */
import { type Computation, type Progress, perform } from '../../core/computation.js';
import type { PathMap } from '../../core/plan.js';
import type { Program } from '../../core/program.js';
import type { SequencePlan } from '../../core/sequence-plan.js';
import { addExactly } from '../../math/statistics.js';
import { indices, rowOf } from '../../math/vectors.js';
import { evaluate } from '../../paths/apply.js';

/** The most points times steps: the whole ensemble is held, at eight bytes each. */
export const ENSEMBLE_LIMIT = 2 ** 25;
const CHUNK_VALUES = 2 ** 16;

/** Sorts keys that are roughly normal with mean zero in linear time: by bucket, then by insertion. */
function ranked(keys: Float64Array): Int32Array {
  const count = keys.length;
  let squares = 0;
  for (let i = 0; i < count; i++) squares += keys[i] * keys[i];
  const scale = 2 * Math.sqrt(squares / count) || 1;
  const buckets = new Int32Array(count);
  const starts = new Int32Array(2 * count + 2);
  for (let i = 0; i < count; i++) {
    buckets[i] = count * (1 + keys[i] / (scale + Math.abs(keys[i])));
    starts[buckets[i] + 1]++;
  }
  for (let k = 1; k < starts.length; k++) starts[k] += starts[k - 1];
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) order[starts[buckets[i]]++] = i;
  for (let i = 1; i < count; i++) {
    const particle = order[i];
    let at = i;
    for (; at > 0 && keys[order[at - 1]] > keys[particle]; at--) order[at] = order[at - 1];
    order[at] = particle;
  }
  return order;
}

export interface Ensemble {
  /** One recurrence, with a step for each row. */
  path: PathMap;
  program: Program;
  antithetic: boolean;
  /** Of one dimension. */
  sequence: SequencePlan;
  randomized: boolean;
}

/** Fills `particles`, which holds every particle's row 0, then every particle's row 1, and so on. */
function* evolve(
  ensemble: Ensemble,
  replicate: number,
  particles: Float64Array,
): Computation<void> {
  const { path, sequence, randomized } = ensemble;
  const { indices: steps, weights } = path.stages[0];
  const count = particles.length / path.rows;
  const stepOf = new Int32Array(path.rows);
  for (let at = 0; at < steps.length; at += 3) stepOf[steps[at]] = at;
  particles.fill(0);
  for (const [k, row] of path.inputs.entries()) {
    const at = stepOf[row];
    const [target, left, right] = [0, 1, 2].map((i) => rowOf(particles, steps[at + i], count));
    for (let i = 0; i < count; i++)
      target[i] = weights[at + 1] * left[i] + weights[at + 2] * right[i];
    const range = randomized
      ? { replicate: replicate * path.rows + k, first: 0 }
      : { replicate, first: k * count };
    const normals = yield* perform(
      { kind: 'points', sequence, normal: true, count, ...range },
      5 * count,
    );
    const order = ranked(target);
    for (let i = 0; i < count; i++) target[order[i]] += weights[at] * normals[i];
  }
}

/** Integrand's `addTo`. An ensemble cannot grow, so this starts afresh with `count` particles. */
export function* simulateEnsemble(
  ensemble: Ensemble,
  totals: Float64Array,
  count: number,
  report: (share: number) => Progress,
): Computation<void> {
  const { path, program, antithetic } = ensemble;
  const { rows } = path;
  const outputs = program.outputs.length;
  const replicates = totals.length / (2 * outputs);
  const identity = { rows, inputs: indices(rows), stages: [] };
  const particles = new Float64Array(rows * count);
  const chunk = Math.ceil(CHUNK_VALUES / rows);
  totals.fill(0);
  for (let replicate = 0; replicate < replicates; replicate++) {
    yield* evolve(ensemble, replicate, particles);
    for (let first = 0; first < count; first += chunk) {
      const size = Math.min(chunk, count - first);
      for (const sign of antithetic ? [1, -1] : [1]) {
        const paths = new Float64Array(size * rows);
        for (let row = 0; row < rows; row++) {
          for (let i = 0; i < size; i++)
            paths[i * rows + row] = sign * particles[row * count + first + i];
        }
        const values = yield* evaluate(identity, program, paths, size);
        for (let at = 0; at < values.length; at++) {
          addExactly(totals, 2 * (replicate * outputs + (at % outputs)), values[at]);
        }
      }
    }
    yield { progress: report((replicate + 1) / replicates) };
  }
}
