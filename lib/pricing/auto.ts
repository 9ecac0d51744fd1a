/**
 * `construction: "auto"`. The payoff's structure gives a first recipe. Where the work ahead warrants
 * it, short pilot runs then race others against it. Time is judged by the cost model and never by
 * the clock, and the pilots have a stream of their own: the choice repeats, and biases nothing.
 */
import type { Computation } from '../core/computation.js';
import { costPerPoint } from '../core/cost.js';
import type { Plan } from '../core/plan.js';
import { CODE_WIDTH } from '../core/program.js';
import { LIMITS } from '../limits.js';
import { meanAndDeviation } from '../math/statistics.js';
import { isUniformBrownian } from '../paths/process.js';
import { planSequence } from '../sequences/index.js';
import { doubtAbout, FIRST_POINTS, replicateMeans } from './converge.js';
import { gradientsFor } from './directions/active-subspace.js';
import { DIRECTIONS_LIMIT } from './directions/constructions.js';
import { type Pilot, STREAMS } from './directions/pilot.js';
import { type Estimator, estimatorOf } from './estimator.js';
import { detailOf, type Recipe, TEXTBOOK } from './recipe.js';
import { asLognormalSum, hingeOf, isSmooth } from './reduction/underlying.js';
import type { Sampling } from './sampling.js';
import { simulate } from './simulate.js';

/** The replicates and points of each round's pilots. */
const ROUNDS = [
  [8, 64],
  [16, 512],
  [16, 4096],
] as const;
/** A trial may cost this share of the work ahead; and all of them together, the second. */
const TRIAL_SHARE = 0.2;
const SEARCH_SHARE = 0.6;
/** A challenger must be this much quicker, so that neither noise nor rounding decides. */
const WINNING_RATIO = 0.8;
/** One that is this much slower in a round has no part in the next. */
const LOSING_RATIO = 2.5;

interface Trial {
  estimator: Estimator;
  /** Nanoseconds a point. */
  cost: number;
  /** The standard deviation of a replicate's mean, at `points`; infinite where it is in doubt. */
  deviation: number;
  points: number;
  value: number;
}

const subspace = (components: number): Recipe['construction'] => ({
  type: 'active-subspace',
  components,
});

function firstRecipe(pilot: Pilot): Recipe {
  const [payoff] = pilot.payoffs;
  if (typeof payoff === 'number') return { construction: 'standard', ...TEXTBOOK };
  const hinge = hingeOf(payoff);
  if (hinge && asLognormalSum(hinge.moneyness)) {
    return {
      construction: subspace(1),
      ...TEXTBOOK,
      preintegration: true,
      controlVariate: 'forward',
      widening: true,
    };
  }
  if (isSmooth(payoff)) return { construction: 'bridge', ...TEXTBOOK, controlVariate: 'forward', widening: true };
  const widening = pilot.moments.rows <= 2;
  return { construction: 'bridge', ...TEXTBOOK, preintegration: true, widening };
}

/** Changes to try on the best recipe so far, the most promising first. */
function changesFor(pilot: Pilot, round: number): ((best: Trial) => Partial<Recipe> | undefined)[] {
  const { rows, steps, driver } = pilot.moments;
  const directions = Math.min([8, 32, 64][round], Math.floor(DIRECTIONS_LIMIT / rows));
  const hasPca = steps > 1 && (steps <= LIMITS.eigenproblem || isUniformBrownian(driver.chain));
  const aligned = rows > 2 && (round === 0 || rows > directions / 4);
  return [
    ({ deviation, estimator }) =>
      deviation === Infinity && !estimator.recipe.importanceSampling
        ? { importanceSampling: true }
        : undefined,
    () => (aligned ? { construction: subspace(directions) } : undefined),
    () => (hasPca ? { construction: 'pca' } : undefined),
    ({ estimator: { recipe, regular } }) =>
      regular ? { controlVariate: recipe.controlVariate ? false : 'forward' } : undefined,
    ({ estimator: { recipe } }) => ({ widening: !recipe.widening }),
    ({ estimator: { recipe } }) => ({ antithetic: !recipe.antithetic }),
    ({ estimator: { recipe } }) =>
      recipe.controlVariate ? undefined : { importanceSampling: !recipe.importanceSampling },
    ({ estimator: { recipe } }) =>
      recipe.controlVariate ? undefined : { preintegration: !recipe.preintegration },
    ({ estimator: { recipe } }) =>
      recipe.controlVariate && recipe.preintegration ? undefined : { construction: 'standard' },
  ];
}

/** Roughly the nanoseconds that it takes to plan a recipe whose estimator is of this size. */
function planningCost(
  pilot: Pilot,
  { construction, importanceSampling }: Recipe,
  like: Trial,
): number {
  const { rows, steps, driver } = pilot.moments;
  const size = rows + like.estimator.program.code.length / CODE_WIDTH;
  const { type, components = 0 } = detailOf(construction);
  let cost = 1e5 + (importanceSampling ? 6000 : 800) * size;
  if (type === 'pca' && !isUniformBrownian(driver.chain)) cost += steps ** 2 * (100 + steps);
  if (type === 'active-subspace' && components > 1) {
    const samples = gradientsFor(components);
    const side = Math.min(samples, rows);
    cost +=
      4e5 +
      3000 * size +
      samples * (4 * like.cost + 40 * rows) +
      10 * components ** 2 * rows +
      side ** 2 * (200 + 2 * side);
  }
  return cost;
}

class Race {
  private spent = 0;
  private readonly rate: number;

  constructor(
    private readonly pilot: Pilot,
    private readonly sampling: Sampling,
  ) {
    this.rate = ['random', 'latin-hypercube'].includes(sampling.sequence.sequence) ? 0.5 : 0.8;
  }

  *plan({ path, program, recipe }: Estimator): Computation<Plan> {
    const { sequence, randomization, seed } = this.sampling.sequence;
    const choice =
      randomization === 'none' && sequence !== 'random'
        ? ({ sequence: 'sobol', randomization: 'owen', seed } as const)
        : this.sampling.sequence;
    const { plan } = yield* planSequence(choice, {
      dimension: path.inputs.length,
      path: 'product',
      stream: STREAMS.choosing,
    });
    return { sequence: plan, path, program, antithetic: recipe.antithetic };
  }

  *run(estimator: Estimator, round: number): Computation<Trial> {
    const [replicates, points] = ROUNDS[round];
    const plan = yield* this.plan(estimator);
    const outputs = plan.program.outputs.length;
    const totals = new Float64Array(2 * replicates * outputs);
    yield* simulate(plan, totals, 0, points);
    const means = replicateMeans(totals, outputs, 0, points * (plan.antithetic ? 2 : 1));
    const [value, spread] = meanAndDeviation(means);
    const trusted = Number.isFinite(spread) && !doubtAbout(means, estimator.regular);
    const deviation = trusted ? Math.max(spread, 1e-12 * Math.abs(value)) : Infinity;
    const cost = costPerPoint(plan);
    this.spent += replicates * points * cost;
    return { estimator, cost, deviation, points, value };
  }

  /** Proportional to the time that a trial's recipe takes to reach any one error. */
  slowness({ cost, deviation, points }: Trial, unit: number): number {
    return cost * points * (deviation / unit) ** (1 / this.rate);
  }

  /** The nanoseconds that the result would take. */
  ahead(trial: Trial): number {
    const { goal, replicates, budget } = this.sampling;
    if (trial.deviation <= 1e-12 * Math.abs(trial.value)) return 0;
    if (typeof goal === 'number') return trial.cost * goal * replicates;
    // About two standard errors make the half-width.
    const allowed =
      (Math.max(goal.absolute, goal.relative * Math.abs(trial.value)) * Math.sqrt(replicates)) / 2;
    const time = Math.max(this.slowness(trial, allowed), trial.cost * FIRST_POINTS) * replicates;
    return Math.min(time || Infinity, trial.cost * budget(this.pilot.moments.rows));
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
    if (challenger.deviation === Infinity) return Infinity;
    const unit = challenger.deviation;
    return this.slowness(challenger, unit) / this.slowness(holder, unit);
  }
}

/** @param settled What the request has fixed, which every candidate keeps. */
export function* chooseEstimator(
  pilot: Pilot,
  settled: Partial<Recipe>,
  sampling: Sampling,
): Computation<Estimator> {
  let first = yield* estimatorOf(pilot, { ...firstRecipe(pilot), ...settled });
  // Without preintegration, a control in the forwards could hide a rare kink from the error bar.
  if (!first.regular && first.recipe.controlVariate && settled.controlVariate === undefined) {
    first = yield* estimatorOf(pilot, {
      ...first.recipe,
      construction: 'bridge',
      controlVariate: false,
      widening: settled.widening ?? pilot.moments.rows <= 2,
    });
  }
  if (first.path.inputs.length === 0 || first.constant) return first;

  const race = new Race(pilot, sampling);
  let best = yield* race.run(first, 0);
  let rivals: Trial[] = [];
  const tried = new Set([JSON.stringify(first.recipe)]);
  for (const [round, [replicates, points]] of ROUNDS.entries()) {
    const pilotCost = (trial: Trial): number => replicates * points * trial.cost;
    const challenge = (trial: Trial): void => {
      const wins = race.ratio(trial, best) < WINNING_RATIO;
      rivals.push(wins ? best : trial);
      if (wins) best = trial;
    };
    if (round > 0) {
      if (!race.affords(3 * pilotCost(best), best)) break;
      const close = rivals.filter((rival) => race.ratio(rival, best) < LOSING_RATIO);
      rivals = [];
      best = yield* race.run(best.estimator, round);
      for (const rival of close)
        if (race.affords(pilotCost(rival), best))
          challenge(yield* race.run(rival.estimator, round));
    }
    for (const changeOf of changesFor(pilot, round)) {
      const change = changeOf(best);
      const recipe = { ...best.estimator.recipe, ...change, ...settled };
      const key = JSON.stringify(recipe);
      const planning = planningCost(pilot, recipe, best);
      if (!change || tried.has(key) || !race.affords(planning + pilotCost(best), best)) continue;
      race.charge(planning);
      const estimator = yield* estimatorOf(pilot, recipe);
      const isNew = !tried.has(JSON.stringify(estimator.recipe));
      tried.add(key).add(JSON.stringify(estimator.recipe));
      if (isNew) challenge(yield* race.run(estimator, round));
    }
  }
  return best.estimator;
}
