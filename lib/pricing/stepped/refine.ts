/**
 * `auto`'s choice of steps. A run stops as soon as its bias is surely too large, or coarser grids
 * would surely save time, and says what would do.
 */
import { LIMITS } from '../../limits.js';
import type { Stepping } from '../../models/model.js';
import { COURTESY_SAMPLES } from '../converge.js';
import type { Estimator } from '../estimator.js';
import type { Reader, Sums } from '../readings.js';
import type { Method } from '../request.js';
import type { Conduct, Run } from '../run.js';
import type { Sampling } from '../sampling.js';
import { type Trade, VALUE } from '../trade.js';
import { biasOf, canExtrapolate, type Gaps } from './bias.js';
import { type Forecast, forecast, noiseOf } from './forecast.js';

export interface Refinement {
  steps: number;
  /** The coarser grids of a multilevel run. */
  below: number;
}

/** The share of the allowed error that the bias is meant to take. */
const AIM = 0.45;
/** The most by which one run may multiply the steps, and the most that they come to, beside 8 a date. */
const [MOST_FACTOR, MOST_STEPS] = [8, 2048];
/** The orders at which the biases are taken to fall, and the rate of the sampling error. */
const ORDER = { first: 1, higher: 1.5, sampling: 0.6 };
/** With fewer steps the coarsest level has under eight, and gaps that halve may well do so by chance. */
const LEAST_EXTRAPOLATED = 32;
/** Coarser grids are worth their planning for a run of more path-steps than this: some 30 ms. */
const LONG_RUN = 2 ** 22;

/** A multilevel run takes up to about this many times the samples of a plain one. */
const MORE_SAMPLES = 3;
/** The value's noise falls faster than its gaps', so they are compared only after this share of a run. */
const TELLING_SHARE = 1 / 32;

/** The most that `auto` may multiply the steps by: a power of two. */
function roomFor({ steps, dates }: Stepping, factors: number): number {
  const most = Math.min(MOST_STEPS + 8 * dates, LIMITS.steppedDimension / factors);
  return steps === 0 ? 1 : 2 ** Math.max(Math.floor(Math.log2(most / steps)), 0);
}

/** Watches one run of a trade whose steps are open. */
export class Refiner {
  private readonly stepping: Stepping;
  private readonly room: number;
  /** Whether to extrapolate: what the request says, or either. */
  private readonly choices: boolean[];

  constructor(
    private readonly trade: Trade,
    private readonly estimator: Estimator,
    private readonly method: Method,
    private readonly sampling: Sampling,
  ) {
    this.stepping = trade.stepping as Stepping;
    this.room = roomFor(this.stepping, trade.driver.factors);
    const isOpen = method.extrapolation === undefined && this.stepping.isFirstOrder;
    this.choices = isOpen ? [false, true] : [Boolean(method.extrapolation)];
  }

  /** @param allowed The half-width that is to be reached. */
  private forecaster(
    reader: Reader,
    sums: Sums,
    allowed: number,
  ): (steps: number, extrapolation: boolean) => Forecast {
    const { trade, method, sampling, stepping } = this;
    const means = reader.meansOf(VALUE, sums) as number[];
    const noise = noiseOf(stepping, means, reader.gapsOf(VALUE, sums) as Gaps);
    const ahead = ((2 * noise.finest) / Math.sqrt(means.length) / allowed) ** (1 / ORDER.sampling);
    const samples = means.length * sums.points * sums.samplesPerPoint * ahead;
    const isOpen =
      method.multilevel === undefined &&
      typeof sampling.goal !== 'number' &&
      !trade.exercise?.fitted;
    const isTime = stepping.coarser.length > 0 || (ahead > 4 && ahead < 1 / TELLING_SHARE);
    // Greeks get that many samples of the finest grid in any case.
    const least = this.estimator.greekFigures.length > 0 ? 2 * COURTESY_SAMPLES : 0;
    return (steps, extrapolation) => {
      const isLong = samples > Math.max(least, LONG_RUN / (steps * trade.driver.factors));
      // Coarse paths are cheap, but it takes more of them, and `maxSamples` counts each.
      const fits = MORE_SAMPLES * samples < sampling.budget((steps * trade.driver.factors) / 4);
      return forecast(
        noise,
        steps,
        extrapolation,
        isOpen && isTime && isLong && fits ? Infinity : 0,
      );
    };
  }

  /** @param asked What the run was asked to take. Where it got no coarser grids, asking again would not help. */
  conduct(asked: Refinement): Conduct {
    const { stepping, choices } = this;
    const { steps } = stepping;
    return {
      refinable: this.room > 1,
      mayExtrapolate: choices.length > 1 && canExtrapolate(stepping) && steps >= LEAST_EXTRAPOLATED,
      isOutrun: (reader, sums, allowed) =>
        asked.below === 0 &&
        this.forecaster(reader, sums, allowed)(steps, reader.extrapolates).below > 0,
    };
  }

  /** What to run next, if anything: the quicker of more steps alone, and extrapolation with perhaps fewer. */
  after({ reader, sums, coarseness, outrun, aim }: Run): Refinement | undefined {
    if (!outrun && (coarseness === 0 || this.room === 1)) return undefined;
    const { steps } = this.stepping;
    const forecastFor = this.forecaster(reader, sums, aim);
    if (outrun) return { steps, below: forecastFor(steps, reader.extrapolates).below };

    const gaps = reader.gapsOf(VALUE, sums) as Gaps;
    const options = this.choices.map((extrapolation) => {
      const { certain, noise } = biasOf(gaps, extrapolation && gaps.coarse !== undefined);
      // Skewed gaps raise the odd false alarm, so a long jump takes stronger proof than a stop.
      const proven = certain > 0 ? Math.max(1 - (2 * noise) / certain, 0) : 1;
      // A half-width is about twice the bias. Where it is a Greek that wants more steps, the value's
      // own gaps may say nothing.
      const excess = Math.max(coarseness, (2 * certain) / aim) * proven;
      const order = extrapolation || !this.stepping.isFirstOrder ? ORDER.higher : ORDER.first;
      // Too few steps show soon, at half the cost of the next run; too many never do.
      const factor = 2 ** Math.max(Math.round(Math.log2(excess / AIM) / order), 1);
      const next = steps * Math.min(factor, MOST_FACTOR, this.room);
      return {
        steps: next,
        below: forecastFor(next, extrapolation).below,
        time: forecastFor(steps * factor, extrapolation).time,
      };
    });
    return options.reduce((a, b) => (b.time < a.time ? b : a));
  }
}
