/**
 * Planning and simulation are written once, as generators that yield whatever is slow. The drivers
 * in run.ts turn one into a blocking call, or into a promise that leaves the event loop free.
 */
import type { Cache } from '../math/cache.js';
import type { Estimate } from '../math/statistics.js';
import type { Work } from './core.js';

export interface Progress {
  /** Payoff evaluations so far. */
  samples: number;
  /** From 0 to 1. Under a tolerance it is a forecast. */
  fraction: number;
  /** The latest estimate, once there is one. */
  estimate?: Estimate;
}

export interface WorkStep {
  work: Work;
  /** Roughly the nanoseconds that it takes one native thread. */
  cost: number;
  /** Turns the share of this work that is done into the progress of the whole. */
  report?: (share: number) => Progress;
}

/** A bare `yield` marks a place where the event loop may take a turn. */
export type Step = WorkStep | { progress: Progress } | 'cache' | undefined;
export type Computation<T> = Generator<Step, T, unknown>;

export function* perform(
  work: Work,
  cost: number,
  report?: WorkStep['report'],
): Computation<Float64Array> {
  return (yield { work, cost, report }) as Float64Array;
}

/** left (… × inner) times right (inner × …), row-major. */
export function multiply(
  left: Float64Array,
  right: Float64Array,
  inner: number,
): Computation<Float64Array> {
  const rows = left.length / inner;
  const columns = right.length / inner;
  const work: Work = { kind: 'multiply', left, right, rows, inner, columns };
  return perform(work, 0.06 * rows * inner * columns + left.length + right.length);
}

/** Each core has its own cache, so that no result depends on what the other ran before. */
export function* cached<T>(
  name: string,
  key: Float64Array,
  compute: () => Computation<T>,
): Computation<T> {
  const cache = (yield 'cache') as Cache;
  const known = cache.get(name, key) as T | undefined;
  if (known !== undefined) return known;
  const value = yield* compute();
  cache.set(name, key, value);
  return value;
}
