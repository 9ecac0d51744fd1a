/** How long other steps would take, from the noise that a run has seen at its own. */
import { LIMITS } from '../../limits.js';
import { meanAndDeviation } from '../../math/statistics.js';
import { coarserThan } from '../../models/stepped/grid.js';
import type { Gaps } from './bias.js';

/** Deviations of a replicate's mean, at the finest grid's points. */
export interface Noise {
  steps: number;
  dates: number;
  /** Of the value at the finest level, and at the coarsest. */
  finest: number;
  coarsest: number;
  /** Of the gap between those steps and half of them. */
  gap: number;
}

/** @param means The replicates' means of the value at the finest level. */
export function noiseOf(
  { steps, dates }: Pick<Noise, 'steps' | 'dates'>,
  means: readonly number[],
  { fine, coarse }: Gaps,
): Noise {
  const lowest = means.map((mean, i) => mean - fine[i] - (coarse?.[i] ?? 0));
  const [finest, coarsest, ...gaps] = [means, lowest, fine, coarse ?? fine].map(
    (own) => meanAndDeviation(own)[1],
  );
  const scaled = gaps[1] * (coarse ? 2 ** -DECAY : 1);
  return { steps, dates, finest, coarsest, gap: Math.hypot(gaps[0], scaled) / Math.SQRT2 };
}

/** A gap's noise falls as steps^−DECAY. On barriers, digitals and notes it was between 0.1 and 0.5. */
const DECAY = 0.3;
/** A step of the scheme, in units of the time that its normals take. */
const STEP_COST = 1.5;
/** With fewer steps, a path costs no less. */
const LEAST_STEPS = 4;
/** Tiers must be forecast to be this much quicker, since the value's noise falls faster than a gap's. */
const LEAD = 1.6;

/** @param levels The steps that a path takes at all its levels, over those of the finest. */
const costOf = (steps: number, levels: number): number => steps * (1 + STEP_COST * levels);

export interface Forecast {
  /** The coarser grids that make it quickest. */
  below: number;
  /** In proportion to the time, for a given sampling error. */
  time: number;
}

/** @param most The most coarser grids that may be had. */
export function forecast(
  noise: Noise,
  steps: number,
  extrapolation: boolean,
  most: number,
): Forecast {
  const gapAt = (count: number): number => noise.gap * (noise.steps / count) ** DECAY;
  const fine = gapAt(steps);
  // The noise of the bias's estimate, and then that which extrapolation adds.
  const judging = extrapolation ? Math.hypot(fine, gapAt(steps / 2) / 2) : fine;
  const alone = Math.hypot(noise.finest, judging, extrapolation ? fine : 0);
  let best: Forecast = { below: 0, time: costOf(steps, 1.75) * alone ** 2 };

  const grids = [steps, ...coarserThan(steps, noise.dates, Math.min(most, LIMITS.coarserGrids))];
  // The least time is the square of the sum, over the grids, of deviation × √cost.
  let [total, whole] = [0, noise.coarsest];
  for (let k = 1; k < grids.length && grids[k] >= LEAST_STEPS; k++) {
    const [above, own] = [grids[k - 1], grids[k]];
    const gaps = [gapAt(above), above > 2 * own ? gapAt(above / 2) : 0];
    if (k === 1) gaps.push(judging, extrapolation ? Math.sqrt(3) * fine : 0);
    total += Math.hypot(...gaps) * Math.sqrt(costOf(above, k === 1 ? 1.75 : 1.25));
    // Nothing shows that a grid coarser than those which were run is any quieter than the gaps between them.
    if (4 * own < noise.steps) whole = Math.hypot(whole, ...gaps);
    const time = LEAD * (total + whole * Math.sqrt(costOf(own, 1))) ** 2;
    if (time < best.time) best = { below: k, time };
  }
  return best;
}
