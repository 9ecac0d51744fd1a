/**
 * Pilot runs of rival recipes, within a share of the work ahead. Time is judged by the cost model and
 * never by the clock, and the pilots have a stream of their own: the choice repeats, and biases nothing.
 */
import type { Computation } from '../../core/computation.js';
import { costPerPoint } from '../../core/cost.js';
import type { Plan } from '../../core/plan.js';
import { doubles } from '../../math/scratch.js';
import { meanAndDeviation } from '../../math/statistics.js';
import { isRandomized, planSequence } from '../../sequences/index.js';
import { doubtAbout, replicateMeans } from '../converge.js';
import { STREAMS } from '../directions/pilot.js';
import { type Estimator, firstPointsFor, ROUNDOFF } from '../estimator.js';
import type { Sampling } from '../sampling.js';
import { simulate } from '../simulate.js';

export type PilotSize = readonly [replicates: number, points: number];

export interface Trial {
  estimator: Estimator;
  /** Nanoseconds a point. */
  cost: number;
  /** The standard deviation of a replicate's mean, at `points`; infinite where it is in doubt. */
  deviation: number;
  /** How many replicates were not zero. */
  paying: number;
  points: number;
  value: number;
}

/** A trial may cost this share of the work ahead; and all of them together, the second. */
const TRIAL_SHARE = 0.25;
const SEARCH_SHARE = 0.35;
/** The nanoseconds that even the smallest pilot takes to set up. */
const SET_UP = 5e4;

/** The error is taken to fall as points^−rate. */
function rateOf({ path, regular, recipe }: Estimator, { sequence }: Sampling): number {
  if (sequence.sequence === 'random' || sequence.sequence === 'latin-hypercube') return 0.5;
  return path.inputs.length === 1 ? 1.3 : regular || recipe.preintegration ? 0.8 : 0.7;
}

export class Race {
  private spent = 0;
  private readonly rate: number;

  constructor(
    first: Estimator,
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
    const outputs = plan.program.outputs.length;
    const totals = doubles(2 * replicates * outputs);
    yield* simulate(plan, totals, 0, points);
    const means = replicateMeans(totals, outputs, 0, points * (plan.antithetic ? 2 : 1));
    const [value, spread] = meanAndDeviation(means);
    const trusted = Number.isFinite(spread) && !doubtAbout(means, estimator.regular);
    const deviation = trusted ? Math.max(spread, ROUNDOFF * Math.abs(value)) : Infinity;
    const paying = means.filter((mean) => mean !== 0).length;
    const trial = { estimator, cost: costPerPoint(plan), deviation, paying, points, value };
    this.spent += costOf(trial, size);
    return trial;
  }

  /** Proportional to the time that a trial's recipe takes to reach an error of `unit`. */
  private slowness({ cost, deviation, points }: Trial, unit: number): number {
    return cost * points * (deviation / unit) ** (1 / this.rate);
  }

  /** The nanoseconds of the result's run that a better recipe could save. */
  private ahead(trial: Trial): number {
    const { goal, replicates, budget } = this.sampling;
    const { cost, deviation, value, estimator } = trial;
    if (deviation <= ROUNDOFF * Math.abs(value)) return 0;
    // With fixed points a better recipe buys accuracy, which no more points can.
    if (typeof goal === 'number') return 2 * cost * goal * replicates;
    // About two standard errors make the half-width.
    const allowed = Math.max(goal.absolute, goal.relative * Math.abs(value)) / 2;
    const time = replicates * this.slowness(trial, allowed * Math.sqrt(replicates));
    const least = replicates * cost * firstPointsFor(estimator);
    return Math.min(time || Infinity, cost * budget(estimator.path.rows)) - least;
  }

  affords(cost: number, best: Trial): boolean {
    const ahead = this.ahead(best);
    return cost < TRIAL_SHARE * ahead && this.spent + cost < SEARCH_SHARE * ahead;
  }

  charge(cost: number): void {
    this.spent += cost;
  }

  /** The challenger's time over the holder's. */
  ratio(challenger: Trial, holder: Trial): number {
    if (challenger.deviation === Infinity) {
      return holder.deviation < Infinity ? Infinity : (holder.paying + 1) / (challenger.paying + 1);
    }
    const unit = challenger.deviation;
    return this.slowness(challenger, unit) / this.slowness(holder, unit);
  }
}

/** The nanoseconds of a pilot of this size for a recipe like the trial's. */
export function costOf({ cost }: Trial, [replicates, points]: PilotSize): number {
  return SET_UP + replicates * points * cost;
}
