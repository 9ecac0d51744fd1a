/** Constructions that fill in a chain one step at a time, in O(steps). */
import type { Computation } from '../core/computation.js';
import { each } from '../math/slices.js';
import { indices } from '../math/vectors.js';
import type { Chain } from './process.js';
import { type Factorization, Recurrence } from './stages.js';

/**
 * Draws the steps in the given order, each conditional on its nearest neighbours among those drawn
 * before it (Morokoff, 1998). Removing the steps from a linked list in reverse order finds those
 * neighbours, and the transitions between them, in constant time each.
 * @param given How many of the first steps in the order hold their values already.
 */
export function* bridge(
  { decay, deviation }: Chain,
  order: Int32Array,
  given = 0,
): Computation<Factorization> {
  const steps = order.length;
  const left = new Int32Array(steps);
  const right = new Int32Array(steps);
  // The transition to each step from its left neighbour.
  const carried = decay.slice();
  const variance = new Float64Array(steps);
  const rank = new Int32Array(steps);
  yield* each(steps, 8, (j) => {
    left[j] = j - 1;
    right[j] = j + 1;
    variance[j] = deviation[j] * deviation[j];
    rank[order[j]] = j;
  });

  const weights = new Float64Array(3 * steps);
  // The last steps to go from the gap on either side of each: a tree, whose root is order[0].
  const leftChild = new Int32Array(steps + 1).fill(-1);
  const rightChild = new Int32Array(steps).fill(-1);
  yield* each(steps, 40, (removed) => {
    const j = order[steps - 1 - removed];
    const next = right[j];
    const onward = next < steps ? carried[next] : 0;
    const total = next < steps ? onward * onward * variance[j] + variance[next] : 0;
    const kept = total > 0 ? variance[next] / total : 1;
    weights[3 * j] = Math.sqrt(variance[j] * kept);
    weights[3 * j + 1] = left[j] < 0 ? 0 : carried[j] * kept;
    weights[3 * j + 2] = total > 0 ? (onward * variance[j]) / total : 0;
    rightChild[j] = leftChild[next];
    leftChild[next] = j;
    if (left[j] >= 0) right[left[j]] = next;
    if (next < steps) {
      left[next] = left[j];
      carried[next] *= carried[j];
      variance[next] = total;
    }
  });

  // Whatever the order of the normals, running the steps depth first keeps their rows in cache.
  const recurrence = new Recurrence(steps - given);
  const pending = [order[0]];
  yield* each(steps, 40, () => {
    const j = pending.pop() as number;
    const from = left[j] < 0 ? j : left[j];
    const to = right[j] < steps ? right[j] : j;
    if (rank[j] >= given)
      recurrence.step(j, weights[3 * j], from, weights[3 * j + 1], to, weights[3 * j + 2]);
    if (rightChild[j] >= 0) pending.push(rightChild[j]);
    if (leftChild[j] >= 0) pending.push(leftChild[j]);
  });
  return { inputs: order, stages: [recurrence.toStage(steps)] };
}

/** Step by step in time: the Cholesky factor of the covariance. */
export function standard(chain: Chain): Computation<Factorization> {
  return bridge(chain, indices(chain.decay.length));
}
