/** The time steps of a stepped model, and the coarser levels within them that show its bias. */
import { checkLimit } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { TimeGrid } from '../../math/time.js';
import { breadthFirst } from '../../paths/order.js';
import type { Nesting, Stepping } from '../model.js';

/** The levels say little of the bias until the finest has this many steps to the horizon. */
const LEAST_STEPS = 16;
/** However fast a model moves, it is not started on more than this many. */
const MOST_FIRST_STEPS = 256;
/** Where even the coarser of two levels has this many, a third is not worth its cost. */
const DENSE_STEPS = 32;
const SLACK = 1 + 1e-9;

/**
 * Shares `units` among intervals: one each, and the rest by the square root of their lengths, since
 * a smile is steepest where its expiries are closest.
 */
function shareOut(lengths: readonly number[], units: number): number[] {
  const spare = units - lengths.length;
  const total = lengths.reduce((sum, length) => sum + Math.sqrt(length), 0);
  let reached = 0;
  let given = 0;
  return lengths.map((length) => {
    reached += Math.sqrt(length);
    const before = given;
    given = Math.round(spare * (reached / total));
    return 1 + given - before;
  });
}

/** How many steps can be merged into one, with a step still left for each date: 4, 2 or 1. */
const coarseningOf = (steps: number, dates: number): number =>
  [4, 2].find((size) => steps % size === 0 && steps >= size * dates) ?? 1;

/** The steps of up to so many ever coarser grids. */
export function coarserThan(steps: number, dates: number, most: number): number[] {
  const merged = most > 0 && steps > 0 ? coarseningOf(steps, dates) : 1;
  return merged === 1 ? [] : [steps / merged, ...coarserThan(steps / merged, dates, most - 1)];
}

interface Division {
  /** The steps in each interval are a multiple of this, which is a power of two. */
  unit: number;
  counts: number[];
  /** How many parts each step must be cut into for the bias to be judged. */
  refinement: number;
}

function divide(
  lengths: readonly number[],
  steps: number,
  longest: number,
  dense: number,
  coarsest?: number,
): Division {
  const unit = coarsest ? steps / coarsest : coarseningOf(steps, lengths.length);
  const counts = shareOut(lengths, steps / unit).map((units) => units * unit);
  const step = lengths.reduce((most, length, k) => Math.max(most, length / counts[k]), 0) / SLACK;
  const suffices = (parts: number): boolean =>
    step <= parts * longest &&
    (unit * parts >= 4 || (unit * parts === 2 && 2 * step <= parts * dense));
  let refinement = 1;
  while (!suffices(refinement)) refinement *= 2;
  return { unit, counts, refinement };
}

export class StepGrid {
  /** The times that every level steps on. */
  readonly dates: TimeGrid;
  /** Those of the finest level. */
  readonly times: Float64Array;
  /** Each date's position in `times`. */
  readonly positions: Int32Array;
  /** Those asked for, but at least one between dates. */
  readonly steps: number;
  /** For each level, finest first, how many of the finest steps make one of its own. */
  readonly strides: number[];
  /** The level that has `steps` steps. */
  readonly own: number;
  private readonly coarser: number[];

  /**
   * @param asked The steps; or 0, for the fewest that need no finer level beside them.
   * @param scale The longest step over which the model's scheme is at all accurate.
   * @param factors The normals that a step takes.
   */
  constructor(
    dates: readonly number[],
    asked: number,
    scale: number,
    factors: number,
    nesting?: Nesting,
  ) {
    this.dates = new TimeGrid(dates);
    const ends = Array.from(this.dates.times);
    const lengths = ends.map((end, k) => end - (ends[k - 1] ?? 0));
    const horizon = ends.at(-1) ?? 0;
    const longest = Math.max(Math.min(scale, horizon / LEAST_STEPS), horizon / MOST_FIRST_STEPS);
    const divided = (steps: number, coarsest?: number): Division => {
      StepGrid.check(steps, factors, asked);
      return divide(
        lengths,
        steps,
        longest,
        Math.min(horizon / DENSE_STEPS, 2 * longest),
        coarsest,
      );
    };
    let steps = ends.length === 0 ? 0 : asked ? Math.max(asked, ends.length) : 2 * ends.length;
    let { unit, counts, refinement } = divided(steps);
    for (let times = 1; !asked && refinement > 1; times += Math.ceil(times / 4)) {
      steps = 4 * times * ends.length;
      ({ unit, counts, refinement } = divided(steps));
    }
    this.coarser = coarserThan(steps, ends.length, nesting?.below ?? 0);
    const isTier = nesting?.isFinest === false;
    const nested = nesting && divided(steps, this.coarser.at(-1) ?? steps);
    if (nested && (isTier || (nested.refinement === 1 && this.coarser.length === nesting.below)))
      ({ unit, counts, refinement } = { ...nested, refinement: 1 });
    else this.coarser = [];
    StepGrid.check(steps * refinement, factors, asked);

    this.steps = steps;
    this.strides = isTier
      ? [1, ...this.coarser.slice(0, 1).map((next) => steps / next)]
      : [1, 2, 4].filter((stride) => stride <= unit * refinement);
    if (refinement > 4) this.strides.push(refinement);
    this.own = this.strides.indexOf(refinement);
    this.times = new Float64Array(steps * refinement);
    this.positions = new Int32Array(ends.length);
    for (let k = 0, at = 0; k < ends.length; k++) {
      const count = counts[k] * refinement;
      for (let left = count - 1; left >= 0; left--)
        this.times[at++] = ends[k] - lengths[k] * (left / count);
      this.positions[k] = at - 1;
    }
  }

  private static check(steps: number, factors: number, asked: number): void {
    const unit =
      'dimensions (factors × steps, with those that judge the bias) under a stepped model';
    checkLimit(asked ? 'method.steps' : 'product', steps * factors, LIMITS.steppedDimension, unit);
  }

  stepping(isFirstOrder = true): Stepping {
    const { steps, own, coarser } = this;
    return {
      steps,
      own,
      coarser,
      isFirstOrder,
      strides: this.strides,
      dates: this.positions.length,
      firstDate: this.positions[0] ?? 0,
    };
  }

  /** The steps of a level up to a date. */
  stepsTo(time: number, stride: number): number {
    const date = this.dates.indexOf(time);
    return date < 0 ? 0 : (this.positions[date] + 1) / stride;
  }

  /** For a bridge: the dates come first, so that its best normals go to what the payoff sees. */
  bridgeOrder(): Int32Array {
    const { positions, times } = this;
    if (times.length === 0) return positions;
    return breadthFirst(
      times.length,
      breadthFirst(positions.length).map((k) => positions[k]),
    );
  }
}
