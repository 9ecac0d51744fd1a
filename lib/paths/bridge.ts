/** Constructions that fill in a chain one step at a time, in O(steps). */
import { indices } from '../math/vectors.js';
import type { Chain } from './process.js';
import { type Factorization, Recurrence } from './stages.js';

/** The last step, then the midpoints of ever shorter intervals. Midpoints round down. */
export function breadthFirstOrder(steps: number): Int32Array {
  const order = [steps - 1];
  const intervals = [-1, steps - 1];
  for (let at = 0; at < intervals.length; at += 2) {
    const left = intervals[at];
    const right = intervals[at + 1];
    if (right - left < 2) continue;
    const middle = (left + right) >> 1;
    order.push(middle);
    intervals.push(left, middle, middle, right);
  }
  return new Int32Array(order);
}

/**
 * Draws the steps in the given order, each conditional on its nearest neighbours among those drawn
 * before it (Morokoff, 1998). Removing the steps from a linked list in reverse order finds those
 * neighbours, and the transitions between them, in constant time each.
 */
export function bridge({ decay, deviation }: Chain, order: Int32Array): Factorization {
  const steps = order.length;
  const left = indices(steps).map((j) => j - 1);
  const right = indices(steps).map((j) => j + 1);
  // The transition to each step from its left neighbour.
  const carried = decay.slice();
  const variance = deviation.map((d) => d * d);
  const weights = new Float64Array(3 * steps);
  // The last steps to go from the gap on either side of each: a tree, whose root is order[0].
  const leftChild = new Int32Array(steps + 1).fill(-1);
  const rightChild = new Int32Array(steps).fill(-1);

  for (let k = steps - 1; k >= 0; k--) {
    const j = order[k];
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
  }

  // Whatever the order of the normals, running the steps depth first keeps their rows in cache.
  const recurrence = new Recurrence();
  for (const pending = [order[0]]; pending.length > 0; ) {
    const j = pending.pop() as number;
    const from = left[j] < 0 ? j : left[j];
    const to = right[j] < steps ? right[j] : j;
    recurrence.step(j, weights[3 * j], from, weights[3 * j + 1], to, weights[3 * j + 2]);
    if (rightChild[j] >= 0) pending.push(rightChild[j]);
    if (leftChild[j] >= 0) pending.push(leftChild[j]);
  }
  return { inputs: order, stages: [recurrence.toStage(steps)] };
}

/** Step by step in time: the Cholesky factor of the covariance. */
export function standard(chain: Chain): Factorization {
  return bridge(chain, indices(chain.decay.length));
}
