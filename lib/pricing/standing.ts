/** How a run stands against its goal: how wide its intervals are, and whether its time steps will do. */
import type { Computation, Progress } from '../core/computation.js';
import type { Warning } from '../errors.js';
import type { Estimate } from '../math/statistics.js';
import { halfWidthOf } from './figures.js';
import type { Sampling, Tolerance } from './sampling.js';

/** What the sums so far come to. */
export interface Appraisal {
  /** The estimate that the tolerance applies to. */
  estimate: Estimate;
  /** Why its interval cannot be trusted, if it cannot. */
  doubt?: Warning;
  /** How many times too wide any other interval is that has a tolerance. */
  excess?: number;
  /** Whether a figure with no tolerance would be of little use as it is. */
  wantsMore?: boolean;
  /** The same, were there no error but the time-step bias that is certain. */
  ofSteps?: Appraisal;
  /** The half-width of `estimate`, were there no time-step bias. */
  sampled?: number;
  /** Another reading of the same sums, which is taken if it does better. */
  rival?: Appraisal;
  /**
   * Gives more points to one of the `beside` means, if that buys more than the integrand's own would.
   * @param room The share of the budget that is left.
   */
  growBeside?(room: number, report: () => Progress): Computation<boolean>;
  /** Whether another way would reach this half-width so much sooner that the run should end. */
  isOutrun?(allowed: number): boolean;
}

export interface Standing {
  /** The one that was taken. */
  appraisal: Appraisal;
  /** How many times too wide the widest interval is. */
  over: number;
  /** The half-width to aim at: the tolerance's, or the least that the points allow if that is more. */
  aim: number;
  /** The time-step bias over that, if it is so large that the run should end; or 0. */
  coarseness: number;
}

export interface Prospects {
  goal: Sampling['goal'];
  /** The widest half-width so far. */
  widest: number;
  /** The share of its budget that the run has used. */
  used: number;
  refinable: boolean;
}

/** The share of the aim past which a bias ends a run: with more steps to be had, and without. */
const MOST_BIAS = { refinable: 0.6, fixed: 0.9 };
/** Once sampling takes less than this share, a run with more steps costs less than proof that they are needed. */
const WELL_SAMPLED = 0.65;
/** A stepped model's error seldom falls faster than as points to this power. */
const HOPEFUL_RATE = 0.7;

function allowedBy(
  { absolute, relative, nearZero = 0 }: Tolerance,
  estimate: Estimate,
  widest: number,
): number {
  const size = Math.abs(estimate.value);
  return Math.max(absolute, relative * size, size <= halfWidthOf(estimate) ? nearZero * widest : 0);
}

/** With fixed points, the error that is allowed is that of the sampling. */
function atFixedPoints(appraisal: Appraisal): Standing {
  const { estimate, ofSteps } = appraisal;
  const [whole, bias] = [halfWidthOf(estimate), ofSteps ? halfWidthOf(ofSteps.estimate) : 0];
  const isCoarse = bias > MOST_BIAS.refinable * whole;
  const coarseness = isCoarse ? bias / Math.max(whole - bias, 0.1 * whole) : 0;
  return { appraisal, over: 0, aim: whole, coarseness };
}

function alone(appraisal: Appraisal, { goal, widest, used, refinable }: Prospects): Standing {
  if (typeof goal === 'number') return atFixedPoints(appraisal);
  const overOf = ({ estimate, excess = 0 }: Appraisal): number =>
    Math.max(halfWidthOf(estimate) / allowedBy(goal, estimate, widest) || 0, excess);
  const { estimate, doubt, ofSteps, sampled = 0 } = appraisal;
  // Samples that are all zero meet no relative tolerance: it is the search that ends such a run.
  const over = doubt && estimate.value === 0 ? 0 : overOf(appraisal);
  const allowed = allowedBy(goal, estimate, widest);
  const aim = Math.max(allowed, sampled * used ** HOPEFUL_RATE);
  const standing = { appraisal, over, aim, coarseness: 0 };
  if (!ofSteps || over <= 1) return standing;
  if (!refinable) {
    const share = overOf(ofSteps);
    const isSampled = share > MOST_BIAS.fixed && over < Math.hypot(1.25 * share, 1);
    return isSampled ? { ...standing, coarseness: share } : standing;
  }
  const share = Math.max(halfWidthOf(ofSteps.estimate) / aim || 0, ofSteps.excess ?? 0);
  if (share > MOST_BIAS.refinable) return { ...standing, coarseness: share };
  const whole = halfWidthOf(estimate);
  if (whole <= allowed || sampled > WELL_SAMPLED * allowed) return standing;
  return { ...standing, coarseness: Math.sqrt(whole ** 2 - sampled ** 2) / allowed };
}

/** That of an appraisal or of its rival: whichever is less coarse, or else has the narrower interval. */
export function standingOf(appraisal: Appraisal, prospects: Prospects): Standing {
  const own = alone(appraisal, prospects);
  if (!appraisal.rival) return own;
  const rival = alone(appraisal.rival, prospects);
  const lead =
    own.coarseness - rival.coarseness ||
    own.over - rival.over ||
    halfWidthOf(appraisal.estimate) - halfWidthOf(appraisal.rival.estimate);
  return lead > 0 ? rival : own;
}
