/** The tolerance loop: grow every replicate until the interval is narrow enough. */
import type { Computation, Progress } from '../core/computation.js';
import { invalid, QuasipathError, type Warning } from '../errors.js';
import { LIMITS } from '../limits.js';
import { doubles } from '../math/scratch.js';
import type { Estimate } from '../math/statistics.js';
import type { PointSet } from '../sequences/index.js';
import { halfWidthOf } from './figures.js';
import type { Sums } from './readings.js';
import type { Sampling } from './sampling.js';
import { type Appraisal, type Standing, standingOf } from './standing.js';

/** Something whose mean over a point set is wanted. */
export interface Integrand {
  pointSet: PointSet;
  outputs: number;
  samplesPerPoint: number;
  /** The points of a replicate that a tolerance starts with, where fewer than usual will do. */
  firstPoints?: number;
  /** The most points of a replicate, where that is less than the sequence allows. */
  mostPoints?: number;
  /** Whether more time steps can be had, so that a run had better stop early than go on with too few. */
  refinable?: boolean;
  /**
   * Where further means, on points of their own, add up with this one to the estimate: their samples,
   * and the share of the budget that those take, were the integrand to have so many points.
   */
  beside?(points: number): { samples: number; share: number };
  /**
   * Adds the samples of points [from, to) to `totals`, which holds a high and a low part for each
   * replicate and output. `report` takes the share of that which is done.
   */
  addTo(
    totals: Float64Array,
    from: number,
    to: number,
    report: (share: number) => Progress,
  ): Computation<void>;
  appraise(sums: Sums): Computation<Appraisal>;
}

export interface Convergence extends Standing {
  estimate: Estimate;
  sums: Sums;
  samples: number;
  converged: boolean;
  /** Whether `isOutrun` ended it. */
  outrun: boolean;
  warnings: Warning[];
}

/** Fewer points than this seldom give a replicate's mean the symmetry that Student's t assumes. */
export const FIRST_POINTS = 128;
/** How long to look for a path that differs from the rest, before giving up. */
const SEARCH_SAMPLES = 2 ** 20;
/** How long to go on for the sake of a figure that has no tolerance. */
export const COURTESY_SAMPLES = 2 ** 17;
/** No scrambled net converges faster than this, so a jump that assumes it rarely overshoots. */
const BEST_RATE = 1.5;

/** The largest `points`·baseᵏ, for any whole k, that is at most `most`; or one point. */
function powerUpTo(most: number, base: number, points = 1): number {
  let power = points;
  while (power * base <= most) power *= base;
  return power;
}

export function refuseNonFinite(totals: Float64Array, { prefix }: Sampling): void {
  if (totals.every(Number.isFinite)) return;
  const message =
    'a sample was NaN or infinite: look for an overflow, a division by zero, or the logarithm or root of a negative number';
  throw new QuasipathError('non-finite-result', prefix && 'product', message);
}

export function* converge(integrand: Integrand, sampling: Sampling): Computation<Convergence> {
  const {
    pointSet,
    outputs,
    samplesPerPoint,
    beside,
    refinable = false,
    firstPoints = FIRST_POINTS,
  } = integrand;
  const { replicates, goal } = sampling;
  const { base } = pointSet;
  const perPoint = replicates * samplesPerPoint;
  const budget = sampling.budget(pointSet.plan.dimension);
  const mostPoints = Math.min(budget / perPoint, integrand.mostPoints ?? LIMITS.points);
  const fixed = typeof goal === 'number';
  const samplesAt = (count: number): number => count * perPoint + (beside?.(count).samples ?? 0);
  const roomAt = (count: number): number =>
    1 - (count * perPoint) / budget - (beside?.(count).share ?? 0);
  const fits = (count: number): boolean => count <= mostPoints && (!beside || roomAt(count) >= 0);
  let next = fixed ? goal : powerUpTo(Math.min(firstPoints * base - 1, mostPoints), base);
  while (!fixed && next > 1 && !fits(next)) next /= base;
  if (!fits(next)) {
    throw invalid(
      `${sampling.prefix}maxSamples`,
      `at least ${samplesAt(next)} for these points and replicates`,
      budget,
    );
  }

  const totals = doubles(2 * replicates * outputs);
  let points = 0;
  let forecast = fixed ? next : 16 * next;
  let fraction = 0;
  let widest = 0;
  let estimate: Estimate | undefined;
  const report = (share: number): Progress => {
    const done = points + share * (next - points);
    fraction = Math.max(fraction, fixed ? done / next : Math.min(done / forecast, 0.99));
    return { samples: samplesAt(Math.round(done)), fraction, ...(estimate && { estimate }) };
  };

  for (;;) {
    if (next > points) yield* integrand.addTo(totals, points, next, report);
    points = next;
    refuseNonFinite(totals, sampling);
    const samples = samplesAt(points);
    const sums = { totals, outputs, points, samplesPerPoint };
    const first = yield* integrand.appraise(sums);
    widest = Math.max(widest, halfWidthOf(first.estimate));
    const standing = standingOf(first, { goal, widest, used: 1 - roomAt(points), refinable });
    const { appraisal, over, coarseness, aim } = standing;
    const { doubt, growBeside } = appraisal;
    estimate = appraisal.estimate;
    const converged = fixed || (over <= 1 && !doubt);
    const goesOn = !fixed && appraisal.wantsMore && points * perPoint < COURTESY_SAMPLES;
    const searched = over <= 1 && samples >= SEARCH_SAMPLES;
    const isWide = over > 1 && coarseness === 0 && halfWidthOf(estimate) > aim;
    if (isWide && growBeside && (yield* growBeside(roomAt(points), () => report(1)))) continue;
    const isSpent = !fits(points * base);
    const outrun = isWide && !isSpent && Boolean(appraisal.isOutrun?.(aim));
    if ((converged && !goesOn) || searched || coarseness > 0 || outrun || isSpent) {
      const warnings = [
        ...sampling.warnings,
        ...pointSet.warnings(points),
        ...(doubt ? [doubt] : []),
      ];
      if (over > 1) {
        const width = `an interval ${over.toPrecision(3)} times as wide as the tolerance`;
        const message =
          coarseness > 0
            ? `the time-step bias leaves ${width}; raise steps`
            : `the budget ended after ${samples} samples with ${width}; raise maxSamples`;
        warnings.push({ code: 'not-converged', message });
      }
      if (!outrun && !(refinable && coarseness > 0))
        yield { progress: { samples, fraction: 1, estimate } };
      return {
        appraisal,
        over,
        aim,
        coarseness,
        estimate,
        sums,
        samples,
        converged,
        outrun,
        warnings,
      };
    }
    next = powerUpTo(
      Math.min(points * Math.min(over ** (1 / BEST_RATE), 64), mostPoints),
      base,
      points * base,
    );
    while (!fits(next)) next /= base;
    forecast = Math.max(next, powerUpTo(Math.min(base * points * over ** 1.25, mostPoints), base));
  }
}
