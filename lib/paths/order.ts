/** The orders in which a bridge draws the steps. Midpoints round down. */
import type * as z from 'zod/mini';
import { invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { either, list, oneOf, whole } from '../schema.js';

export const orderSchema = either('breadth-first, depth-first, or an array of steps', [
  oneOf(['breadth-first', 'depth-first']),
  list(whole(0, LIMITS.dimension - 1), LIMITS.dimension),
]);

export type Order = z.output<typeof orderSchema>;

/** The distinct steps `first`, the last step, then the midpoints of ever shorter intervals. */
export function breadthFirst(steps: number, first: ArrayLike<number> = []): Int32Array {
  const order = new Int32Array(steps);
  order.set(first);
  let count = first.length;
  if (!order.subarray(0, count).includes(steps - 1)) order[count++] = steps - 1;
  // A queue of the intervals with a step inside, each of which adds that step to the order.
  const intervals = new Int32Array(2 * steps);
  let end = 0;
  const enqueue = (left: number, right: number): void => {
    if (right - left < 2) return;
    intervals[end++] = left;
    intervals[end++] = right;
  };
  const drawn = order.slice(0, count).sort();
  for (let i = 0; i < count; i++) enqueue(i > 0 ? drawn[i - 1] : -1, drawn[i]);
  for (let at = 0; at < end; at += 2) {
    const middle = (intervals[at] + intervals[at + 1]) >> 1;
    order[count++] = middle;
    enqueue(intervals[at], middle);
    enqueue(middle, intervals[at + 1]);
  }
  return order;
}

/** The last step, the midpoint, then all of the earlier half before any of the later. */
function depthFirst(steps: number): Int32Array {
  const order = new Int32Array(steps).fill(steps - 1, 0, 1);
  let count = 1;
  const visit = (left: number, right: number): void => {
    if (right - left < 2) return;
    const middle = (left + right) >> 1;
    order[count++] = middle;
    visit(left, middle);
    visit(middle, right);
  };
  visit(-1, steps - 1);
  return order;
}

/** Every step once. Those that an array leaves out follow it, breadth first. */
export function readOrder(order: Order | undefined, steps: number, path: string): Int32Array {
  if (order === 'depth-first') return depthFirst(steps);
  if (!Array.isArray(order)) return breadthFirst(steps);
  const seen = new Uint8Array(steps);
  for (let k = 0; k < order.length; k++) {
    const step = order[k];
    if (step >= steps) throw invalid(`${path}[${k}]`, `a step from 0 to ${steps - 1}`, step);
    if (seen[step]++) throw invalid(`${path}[${k}]`, 'a step that is not yet in the order', step);
  }
  return breadthFirst(steps, order);
}
