/** Importance sampling by a change of mean (Glasserman, Heidelberger and Shahabuddin, 1999). */
import type { Computation } from '../../core/computation.js';
import { doubles, scaledCopy } from '../../math/scratch.js';
import { addScaled, dot } from '../../math/vectors.js';
import { add, exp, isAffine, linear, multiply } from '../../program/operations.js';
import { substitutePath } from '../../program/substitute.js';
import type { Operand, Value } from '../../program/value.js';
import { expandAt } from '../directions/expansion.js';

/** The path's new mean, and the weights on its rows whose covariances with them give that mean. */
export interface Shift {
  path: Float64Array;
  weights: Float64Array;
}

/** A climb takes this many steps times rows, within the two bounds. */
const WORK = 20_000;
const FEWEST_STEPS = 30;
const MOST_STEPS = 400;
const LEAST_SHARE = 0.1;
/** In standard deviations. A longer step would leave the range in which a gradient means anything. */
const LONGEST_STEP = 2;
const FARTHEST = 35;
/** A rival mode is one this far away, and no lower than this in the logarithm. */
const RIVAL_DISTANCE = 2;
const RIVAL_DEPTH = 10;

/** The covariance of each row of the path with a weighted sum of its rows. */
export type Covariances = (weights: Float64Array) => Float64Array;

const copyOf = ({ path, weights }: Shift): Shift => ({
  path: scaledCopy(path),
  weights: scaledCopy(weights),
});

/** Moves `shift` by `share` of a step, but no further than a gradient can be trusted. */
function advance(shift: Shift, step: Shift, share: number): void {
  const taken = Math.min(share, LONGEST_STEP / distanceOf(step));
  addScaled(shift.path, taken, step.path);
  addScaled(shift.weights, taken, step.weights);
}

interface Peak {
  mode: Shift;
  /** The logarithm of max(f, 0)·φ there. */
  height: number;
}

/**
 * Climbs to a mode of max(f, 0)·φ by way of f's tangent planes. Out of the money, it steps onto the
 * plane's paying side and keeps its earlier progress, which reaches a corner such as a worst-of's.
 * In the money it heads for the plane's own mode, by ever shorter steps where that does not pay.
 */
function* climb(f: Operand, start: Shift, covariances: Covariances): Computation<Peak> {
  let peak: Peak = { mode: start, height: -Infinity };
  const at = copyOf(start);
  const steps = Math.min(Math.max(WORK / start.path.length, FEWEST_STEPS), MOST_STEPS);
  for (let step = 0, share = 1; step < steps && share > LEAST_SHARE; step++) {
    yield;
    const { value, gradient } = expandAt(f, at.path);
    const slopes = covariances(gradient);
    const steepness = Math.sqrt(dot(gradient, slopes));
    const distance = distanceOf(at);
    const height = Math.log(Math.max(value, 0)) - distance ** 2 / 2;
    const better = height > peak.height;
    if (better) peak = { mode: copyOf(at), height };
    if (!(steepness > 0 && steepness < Infinity && distance < FARTHEST && value < Infinity)) break;
    const toward = (reach: number): Shift => ({
      path: scaledCopy(slopes, reach / steepness),
      weights: scaledCopy(gradient, reach / steepness),
    });
    // At a mode, f is its steepness over the distance.
    const level = 1 / Math.max(distance, 1);
    if (value < 0.3 * level * steepness) {
      advance(at, toward(level - value / steepness), 1);
      continue;
    }
    if (!better) share /= 2;
    const intercept = (value - dot(gradient, at.path)) / steepness;
    const move = toward(2 / (intercept + Math.hypot(intercept, 2)));
    addScaled(move.path, -1, at.path);
    addScaled(move.weights, -1, at.weights);
    if (distanceOf(move) < 0.02 * distance) break;
    advance(at, move, share);
  }
  return peak;
}

/**
 * The mode of max(f, 0)·φ. Undefined where a second search, from the opposite side, finds a distant
 * rival, as for a call on the best of several assets: a shift to one mode would all but never sample
 * the other, and the error bar would not show it.
 */
export function* modeOf(
  f: Operand,
  rows: number,
  covariances: Covariances,
): Computation<Shift | undefined> {
  const origin = { path: doubles(rows), weights: doubles(rows) };
  const { mode, height } = yield* climb(f, origin, covariances);
  if (!(distanceOf(mode) > 0 && height > -Infinity)) return undefined;
  const opposite = { path: scaledCopy(mode.path, -1), weights: scaledCopy(mode.weights, -1) };
  const rival = yield* climb(f, opposite, covariances);
  addScaled(rival.mode.path, -1, mode.path);
  addScaled(rival.mode.weights, -1, mode.weights);
  const isRival = distanceOf(rival.mode) > RIVAL_DISTANCE && rival.height > height - RIVAL_DEPTH;
  return isRival ? undefined : mode;
}

/** In standard deviations. */
export function distanceOf({ path, weights }: Shift): number {
  return Math.sqrt(Math.abs(dot(path, weights)));
}

/** The payoffs on the shifted path. A row past the path's own stays as it is. */
export function moved(payoffs: readonly Operand[], shift: Shift): Operand[] {
  return substitutePath(payoffs, (leaf) => add(leaf, shift.path[leaf.constant] ?? 0));
}

/**
 * The payoffs on the shifted path, times the likelihood ratio.
 * @param lessConstant Whether the shift was fitted without the constant term, which then takes no ratio.
 */
export function shifted(
  payoffs: readonly Operand[],
  leaves: readonly Value[],
  shift: Shift,
  lessConstant: boolean,
): Operand[] {
  const ratio = exp(multiply(linear(leaves, shift.weights, distanceOf(shift) ** 2 / 2), -1));
  return moved(payoffs, shift).map((payoff) => {
    if (typeof payoff === 'number') return payoff;
    const fixed = lessConstant && isAffine(payoff) ? payoff.constant : 0;
    return add(multiply(add(payoff, -fixed), ratio), fixed);
  });
}
