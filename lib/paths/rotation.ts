import type { Computation } from '../core/computation.js';
import type { Stage } from '../core/plan.js';
import { addScaled, concatenate, dot, transpose } from '../math/vectors.js';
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
  const gather: Float64Array[] = [];
  const spread: Float64Array[] = [];
  for (const [i, direction] of directions.entries()) {
    const v = direction.slice();
    for (let k = 0; k < i; k++) addScaled(v, dot(spread[k], direction), gather[k]);
    v[axes[i]] += v[axes[i]] > NEAR_AXIS ? 1 : -1;
    const scale = -2 / dot(v, v);
    const image = new Float64Array(v.length);
    addScaled(image, scale, v);
    for (let k = 0; k < i; k++) addScaled(image, scale * dot(gather[k], v), spread[k]);
    gather.push(v);
    spread.push(image);
    yield;
  }
  const { length } = directions[0];
  const weights = concatenate([...gather, transpose(concatenate(spread), length)]);
  return stageOf('low-rank', length, weights, directions.length);
}
