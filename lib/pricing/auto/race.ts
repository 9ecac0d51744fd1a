/**
 * Pilot runs of rival recipes, within a share of the work ahead. Recipes are compared by their audited
 * error, so one that is blind to a rare event gains nothing by it. Time is judged by the cost model
 * and never by the clock, and pilots have a stream of their own: the choice repeats, and biases nothing.
 */
import type { Computation } from '../../core/computation.js';
import { costPerPoint } from '../../core/cost.js';
import type { Plan } from '../../core/plan.js';
import { meanAndDeviation } from '../../math/statistics.js';
import { isRandomized, planSequence } from '../../sequences/index.js';
import { AUDIT_PATHS } from '../audit/rays.js';
import type { Finding } from '../audit.js';
import { type Pilot, STREAMS } from '../directions/pilot.js';
import { integrandOf } from '../draft.js';
import { auditOf, type Estimator, findingsOf, firstPointsFor, readerOf } from '../estimator.js';
import { ROUNDOFF } from '../readings.js';
import { isSmooth } from '../reduction/shape.js';
import type { Sampling } from '../sampling.js';
import { sumsOf } from '../simulate.js';

export type PilotSize = readonly [replicates: number, points: number];

export interface Trial {
  estimator: Estimator;
  /** Nanoseconds a point. */
  cost: number;
  value: number;
  /** The standard deviation of a replicate's mean, at `points`. */
  deviation: number;
  points: number;
  /** What the audit found of the value. Until there has been one, the trial flatters its recipe. */
  finding?: Finding;
}

/** A trial may cost this share of the work ahead; and all of them together, the second. */
const TRIAL_SHARE = 0.25;
const SEARCH_SHARE = 0.35;
/** A recipe can save only about this much of a stepped run: the rest goes to the noise between its levels. */
const STEPPED_SHARE = 0.3;
/** The nanoseconds that even the smallest pilot takes to set up. */
const SET_UP = 5e4;

/** The error is taken to fall as points^−rate. These are typical of the trades of bench/auto.mjs. */
function rateOf(estimator: Estimator, { sequence }: Sampling): number {
  if (sequence.sequence === 'random' || sequence.sequence === 'latin-hypercube') return 0.5;
  if (estimator.path.inputs.length === 1) return 1.3;
  return isSmooth(integrandOf(estimator)) || estimator.recipe.preintegration ? 0.8 : 0.7;
}

/** What reflection leaves is the overshoot of the barrier, which no point set resolves. */
const REFLECTED_RATE = 0.65;

export class Race {
  private spent = 0;
  private readonly rate: number;

  constructor(
    private readonly pilot: Pilot,
    private readonly first: Estimator,
    private readonly sampling: Sampling,
  ) {
    this.rate = rateOf(first, sampling);
  }

  private *plan({ path, program, recipe }: Estimator): Computation<Plan> {
    const { sequence: own } = this.sampling;
    const { plan } = yield* planSequence(
      isRandomized(own) ? own : { sequence: 'sobol', randomization: 'owen', seed: own.seed },
      { dimension: path.inputs.length, path: 'product', stream: STREAMS.choosing },
    );
    return { sequence: plan, path, program, antithetic: recipe.antithetic };
  }

  *run(estimator: Estimator, size: PilotSize): Computation<Trial> {
    const [replicates, points] = size;
    const plan = yield* this.plan(estimator);
    const sums = yield* sumsOf(plan, replicates, points);
    const [value, spread] = meanAndDeviation(
      readerOf(estimator).read(estimator.figures[0], sums).means,
    );
    const deviation = Number.isFinite(spread)
      ? Math.max(spread, ROUNDOFF * Math.abs(value))
      : Infinity;
    const trial = { estimator, cost: costPerPoint(plan), value, deviation, points };
    this.spent += costOf(trial, size);
    return trial;
  }

  /** A challenger's audit is not the one that its run would get, or a lucky one would win the race. */
  *audit(trial: Trial): Computation<Trial> {
    const { estimator } = trial;
    const isFirst = estimator === this.first;
    const [finding] = yield* isFirst
      ? findingsOf(estimator, this.pilot)
      : auditOf(estimator, this.pilot.seed, STREAMS.fitting);
    if (!isFirst) this.spent += costOf(trial, [1, AUDIT_PATHS]);
    return { ...trial, finding };
  }

  private rateFor({ estimator }: Trial): number {
    return estimator.recipe.reflection ? Math.min(this.rate, REFLECTED_RATE) : this.rate;
  }

  /** The standard error of a run with so many points in each replicate. */
  private errorAt(trial: Trial, count: number): number {
    const { deviation, points, finding } = trial;
    const { replicates } = this.sampling;
    const spread = (deviation * (points / count) ** this.rateFor(trial)) / Math.sqrt(replicates);
    return Math.max(spread, finding?.floor(count, replicates) ?? 0);
  }

  /** Whether a trial's value is lost in its error, as when the payoff seldom pays. */
  isLost(trial: Trial): boolean {
    return 4 * this.errorAt(trial, trial.points) >= Math.abs(trial.value);
  }

  /** The points that a replicate needs for a standard error of `target`. */
  private pointsFor(trial: Trial, target: number): number {
    const { deviation, points, finding } = trial;
    const { replicates } = this.sampling;
    const forSpread =
      points * (deviation / Math.sqrt(replicates) / target) ** (1 / this.rateFor(trial));
    if (!finding) return forSpread;
    // The floor falls about as 1/points, so a few corrections find where it meets the target.
    let count = Math.max(forSpread, points);
    for (let round = 0; round < 3 && count > 1 && count < Infinity; round++)
      count *= finding.floor(count, replicates) / target;
    return Math.max(forSpread, count);
  }

  /** The standard error that the run is to reach. About two make the half-width. */
  private targetFor(trial: Trial, value: number): number {
    const { goal } = this.sampling;
    if (typeof goal === 'number') return this.errorAt(trial, goal);
    return Math.max(goal.absolute, goal.relative * Math.abs(value)) / 2;
  }

  /** The nanoseconds of the result's run that a better recipe could save. */
  private ahead(trial: Trial): number {
    const { goal, replicates, budget } = this.sampling;
    const { cost, value, estimator } = trial;
    if (value !== 0 && this.errorAt(trial, trial.points) <= ROUNDOFF * Math.abs(value)) return 0;
    // With fixed points a better recipe buys accuracy, which no more points can.
    if (typeof goal === 'number') return 2 * cost * goal * replicates;
    const time = replicates * cost * this.pointsFor(trial, this.targetFor(trial, value));
    const least = replicates * cost * firstPointsFor(estimator);
    return (
      Math.min(value === 0 ? time || Infinity : time, cost * budget(estimator.path.rows)) - least
    );
  }

  affords(cost: number, best: Trial): boolean {
    const ahead = this.ahead(best) * (this.pilot.trade.stepping ? STEPPED_SHARE : 1);
    return cost < TRIAL_SHARE * ahead && this.spent + cost < SEARCH_SHARE * ahead;
  }

  charge(cost: number): void {
    this.spent += cost;
  }

  /** The challenger's time over the holder's. A recipe under which nothing was paid has shown nothing. */
  ratio(challenger: Trial, holder: Trial): number {
    if (challenger.value === 0 && challenger.deviation === 0) return Infinity;
    if (holder.value === 0 && holder.deviation === 0) return 0;
    const target = this.targetFor(
      holder,
      Math.max(Math.abs(challenger.value), Math.abs(holder.value)),
    );
    const timeOf = (trial: Trial): number => trial.cost * this.pointsFor(trial, target);
    return timeOf(challenger) / timeOf(holder);
  }
}

/** The nanoseconds of a pilot of this size for a recipe like the trial's. */
export function costOf({ cost }: Trial, [replicates, points]: PilotSize): number {
  return SET_UP + replicates * points * cost;
}
