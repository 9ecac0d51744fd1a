/** Importance sampling by a change of mean (Glasserman, Heidelberger and Shahabuddin, 1999). */
import type { Computation } from '../../core/computation.js';
import { addScaled, dot } from '../../math/vectors.js';
import { add, exp, linear, multiply } from '../../program/operations.js';
import { substitutePath } from '../../program/substitute.js';
import type { Operand, Value } from '../../program/value.js';
import { expandAt } from '../directions/expansion.js';

/** The path's new mean, and the weights on its rows whose covariances with them give that mean. */
export interface Shift {
  path: Float64Array;
  weights: Float64Array;
}

const ITERATIONS = 12;
/** In standard deviations. A longer step would leave the range in which a gradient means anything. */
const LONGEST_STEP = 2;
const FARTHEST = 35;
/** A rival mode is one this far away, and no lower than this in the logarithm. */
const RIVAL_DISTANCE = 2;
const RIVAL_DEPTH = 10;

/** The covariance of each row of the path with a weighted sum of its rows. */
export type Covariances = (weights: Float64Array) => Float64Array;

/**
 * Climbs to a mode of max(f, 0)·φ, and returns the logarithm of its height. Each step replaces f by
 * its tangent plane, whose mode lies along the gradient at the root of a quadratic; so it also finds
 * its way from far out of the money.
 */
function* climb(f: Operand, mode: Shift, covariances: Covariances): Computation<number> {
  for (let iteration = 0; iteration < ITERATIONS + FARTHEST / LONGEST_STEP; iteration++) {
    const { value, gradient } = expandAt(f, mode.path);
    const slopes = covariances(gradient);
    const steepness = Math.sqrt(dot(gradient, slopes));
    if (!(steepness > 0 && steepness < Infinity && Number.isFinite(value))) break;
    const height = (value - dot(gradient, mode.path)) / steepness;
    const reach = 2 / (height + Math.sqrt(height * height + 4)) / steepness;
    const toPath = slopes.map((slope, row) => reach * slope - mode.path[row]);
    const toWeights = gradient.map((slope, row) => reach * slope - mode.weights[row]);
    const distance = Math.sqrt(Math.abs(dot(toPath, toWeights)));
    const share = Math.min(iteration < ITERATIONS ? 1 : 0.5, LONGEST_STEP / distance);
    addScaled(mode.path, share, toPath);
    addScaled(mode.weights, share, toWeights);
    if (distance < 0.01 || distanceOf(mode) > FARTHEST) break;
    yield;
  }
  return Math.log(Math.max(expandAt(f, mode.path).value, 0)) - distanceOf(mode) ** 2 / 2;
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
  const mode = { path: new Float64Array(rows), weights: new Float64Array(rows) };
  const height = yield* climb(f, mode, covariances);
  if (!(distanceOf(mode) > 0 && height > -Infinity)) return undefined;
  const rival = { path: mode.path.map((x) => -x), weights: mode.weights.map((x) => -x) };
  const rivalHeight = yield* climb(f, rival, covariances);
  addScaled(rival.path, -1, mode.path);
  addScaled(rival.weights, -1, mode.weights);
  return distanceOf(rival) > RIVAL_DISTANCE && rivalHeight > height - RIVAL_DEPTH
    ? undefined
    : mode;
}

/** In standard deviations. */
export function distanceOf({ path, weights }: Shift): number {
  return Math.sqrt(Math.abs(dot(path, weights)));
}

/** The payoffs on the shifted path. A row past the path's own stays as it is. */
export function moved(payoffs: readonly Operand[], shift: Shift): Operand[] {
  return substitutePath(payoffs, (leaf) => add(leaf, shift.path[leaf.constant] ?? 0));
}

/** The payoffs on the shifted path, times the likelihood ratio. */
export function shifted(
  payoffs: readonly Operand[],
  leaves: readonly Value[],
  shift: Shift,
): Operand[] {
  const ratio = exp(multiply(linear(leaves, shift.weights, distanceOf(shift) ** 2 / 2), -1));
  return moved(payoffs, shift).map((payoff) =>
    typeof payoff === 'number' ? payoff : multiply(payoff, ratio),
  );
}
