import type { Computation } from '../core/computation.js';
import type { Stage } from '../core/plan.js';
import { each, transposeInto } from '../math/slices.js';
import { addScaled, dot, rowOf } from '../math/vectors.js';
import { stageOf } from './stages.js';

/** Irrational, so that rounding cannot tip a structured direction from one branch to the other. */
const NEAR_AXIS = (Math.sqrt(5) - 1) / 2;

/**
 * The orthogonal stage that sends the axis `axes[i]` to ±`directions[i]`, which must be orthonormal.
 * It is a product of k Householder reflections, held as I + S·G, so it costs O(length·k) a path and
 * leaves the other axes nearly where they were.
 */
export function* rotation(
  directions: readonly Float64Array[],
  axes: Int32Array,
): Computation<Stage> {
  const rank = directions.length;
  const { length } = directions[0];
  const weights = new Float64Array(2 * rank * length);
  const images = new Float64Array(rank * length);
  const gather = (k: number): Float64Array => rowOf(weights, k, length);
  const spread = (k: number): Float64Array => rowOf(images, k, length);
  for (const [i, direction] of directions.entries()) {
    const v = gather(i);
    v.set(direction);
    yield* each(i, 2 * length, (k) => addScaled(v, dot(spread(k), direction), gather(k)));
    v[axes[i]] += v[axes[i]] > NEAR_AXIS ? 1 : -1;
    const scale = -2 / dot(v, v);
    const image = spread(i);
    addScaled(image, scale, v);
    yield* each(i, 2 * length, (k) => addScaled(image, scale * dot(gather(k), v), spread(k)));
    yield;
  }
  yield* transposeInto(weights.subarray(rank * length), images, length);
  return stageOf('low-rank', length, weights, rank);
}
