/** What the gaps between a stepped model's levels say of an output's time-step bias. */
import { meanAndDeviation } from '../../math/statistics.js';
import type { Stepping } from '../../models/model.js';

/** The outputs that go with one of a stepped trade's: each is a difference of two levels. */
export const gapKeys = (key: string) => ({
  /** The finest level less the next. */
  fine: `${key} fine gap`,
  /** That one less the third, if there is a third. */
  coarse: `${key} coarse gap`,
  /** The level that is reported less the finest, if it is another. */
  own: `${key} own gap`,
});

/** An extrapolation needs a third level to be judged by. */
export const canExtrapolate = ({ own, strides }: Stepping): boolean =>
  own === 0 && strides.length > 2;

/** The replicates' means of each gap. */
export interface Gaps {
  fine: number[];
  coarse?: number[];
  own?: number[];
}

export interface StepBias {
  /** The estimate of its size, with the noise of that estimate. */
  size: number;
  /** The part of that which more points would not take away. */
  certain: number;
  /** The standard error of the estimate. */
  noise: number;
}

/**
 * The bias is taken as the largest of these sums of the fine gap and the coarse. An interval reaches
 * about twice as far as the bias, so each covers half an order or a whole one less than it assumes.
 * - The finest level: as at first order; or at second order from the coarse gap, in case the fine one
 *   vanishes by chance.
 * - The extrapolation: half its gap to the same a level coarser, as at an order of 1.6; and no less
 *   than 15% of what it took off. On generated trades the bias left was seldom over twice that floor.
 */
const RULES = {
  finest: [
    [1, 0],
    [0, 1 / 4],
  ],
  extrapolated: [
    [1, -1 / 2],
    [0.15, 0],
  ],
};

/** A mean is certain beyond this many standard errors. A run looks often, and a false alarm restarts it. */
const SIGNIFICANT = 3;

/** The mean of the replicates, and its standard error. One replicate shows none. */
function meanAndNoise(means: readonly number[]): [mean: number, noise: number] {
  const [mean, deviation] = meanAndDeviation(means);
  return [mean, means.length > 1 ? deviation / Math.sqrt(means.length) : 0];
}

function sizeOf(means: readonly number[]): StepBias {
  const [mean, error] = meanAndNoise(means);
  return {
    size: Math.hypot(mean, error),
    certain: Math.max(Math.abs(mean) - SIGNIFICANT * error, 0),
    noise: error,
  };
}

/**
 * An extrapolation falls short where the gaps shrink by less than half. At an order of 0.7, as of a
 * barrier on a steep table, what it leaves is this many times half its gap to the coarser one.
 */
const SHORTFALL = 3;

/** By the part of that gap which is beyond its noise, so that noise alone is not multiplied. */
function shortfallOf(fine: readonly number[], coarse: readonly number[]): StepBias {
  const side = Math.sign(meanAndDeviation(fine)[0]);
  const [mean, noise] = meanAndNoise(fine.map((gap, i) => side * (gap - coarse[i] / 2)));
  const beyond = (errors: number): number => SHORTFALL * Math.max(mean - errors * noise, 0);
  return { size: beyond(1), certain: beyond(SIGNIFICANT), noise };
}

export function biasOf({ fine, coarse, own }: Gaps, extrapolated: boolean): StepBias {
  const found = RULES[extrapolated ? 'extrapolated' : 'finest'].map(([a, b]) =>
    sizeOf(fine.map((gap, i) => a * gap + b * (coarse?.[i] ?? 0))),
  );
  if (extrapolated && coarse) found.push(shortfallOf(fine, coarse));
  const beyond = own ? sizeOf(own) : { size: 0, certain: 0, noise: 0 };
  return {
    size: beyond.size + Math.max(...found.map(({ size }) => size)),
    certain: beyond.certain + Math.max(...found.map(({ certain }) => certain)),
    noise: Math.max(...found.map(({ noise }) => noise)),
  };
}
