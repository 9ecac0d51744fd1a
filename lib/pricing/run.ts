/** Runs an estimator to its goal, and reads its figures. */
import type { Computation } from '../core/computation.js';
import type { Plan } from '../core/plan.js';
import { checkLimit, quote, type Warning } from '../errors.js';
import type { Estimate } from '../math/statistics.js';
import { isRandomized, planSequence } from '../sequences/index.js';
import { type Convergence, converge, type Integrand } from './converge.js';
import type { Pilot } from './directions/pilot.js';
import { ALL_ZERO, NO_VARIATION } from './doubts.js';
import { type Estimator, findingsOf, firstPointsFor, readerOf } from './estimator.js';
import { estimateOf, type Figure, halfWidthOf, onlySteps } from './figures.js';
import { firstPointWarnings } from './first-point.js';
import {
  excessOf,
  type GreekEstimate,
  type GreeksTolerance,
  isNoisy,
  isVague,
  noisyWarning,
} from './greeks/precision.js';
import type { Reader, Sums } from './readings.js';
import { ENSEMBLE_LIMIT, simulateEnsemble } from './reduction/reordering.js';
import type { Sampling } from './sampling.js';
import { simulate } from './simulate.js';
import type { Appraisal } from './standing.js';
import type { Tiers } from './stepped/tiers.js';

export interface Run extends Convergence {
  /** Every figure's, by its key. */
  estimates: Map<string, Estimate>;
  reader: Reader;
}

const MOST_NAMED = 5;

function namesOf(figures: readonly Figure[]): string {
  const names = figures.slice(0, MOST_NAMED).map(({ key }) => quote(key.replace(/^outputs\./, '')));
  if (figures.length > MOST_NAMED) names.push(`${figures.length - MOST_NAMED} more`);
  return names.join(', ');
}

/** Says what an estimator's sums come to. */
export class Appraiser {
  constructor(
    private readonly estimator: Estimator,
    private readonly reader: Reader,
    private readonly pilot: Pilot,
    private readonly sampling: Sampling,
    private readonly tolerance?: GreeksTolerance,
    private readonly ofSteps = false,
  ) {}

  estimate(figure: Figure, sums: Sums): Estimate {
    const reading = this.reader.read(figure, sums);
    return estimateOf(this.ofSteps ? onlySteps(reading) : reading, this.sampling.confidence);
  }

  /**
   * Whether a payoff may differ in a window too narrow to be met: neither the audit nor the run ever saw
   * it vary. Preintegration leaves no such window, as it crosses every jump and kink on each path.
   */
  private isUnseen(figure: Figure, { value, standardError }: Estimate): boolean {
    const { outputs, gentle, recipe } = this.estimator;
    if (recipe.preintegration) return false;
    if (standardError === null || standardError > 2e-12 * Math.abs(value)) return false;
    return figure.outputs.every(
      (key) =>
        typeof outputs.get(key) !== 'number' &&
        !gentle.has(key) &&
        !this.reader.findingOf(key)?.varies,
    );
  }

  doubtAbout(figure: Figure, estimate: Estimate, sums: Sums): Warning | undefined {
    if (figure.outputs.every((key) => typeof this.estimator.outputs.get(key) === 'number'))
      return undefined;
    if (estimate.value === 0 && this.reader.read(figure, sums).means.every((mean) => mean === 0))
      return ALL_ZERO;
    return this.isUnseen(figure, estimate) ? NO_VARIATION : undefined;
  }

  /** The trade's value, or what it is usually worth on a path if that is more. */
  private *sizeOf({ value }: Estimate): Computation<number> {
    return Math.max(Math.abs(value), yield* this.pilot.usualSize());
  }

  private *noisyAmong(greeks: GreekEstimate[], estimate: Estimate): Computation<Figure[]> {
    if (!greeks.some(isVague)) return [];
    const size = yield* this.sizeOf(estimate);
    return greeks.filter((greek) => isNoisy(greek, size)).map(([figure]) => figure);
  }

  *appraise(sums: Sums): Computation<Appraisal> {
    const { estimator, tolerance } = this;
    const estimate = this.estimate(estimator.figures[0], sums);
    const doubt = this.doubtAbout(estimator.figures[0], estimate, sums);
    if (typeof this.sampling.goal === 'number') return { estimate, doubt };
    const greeks = estimator.greekFigures.map(
      (figure): GreekEstimate => [figure, this.estimate(figure, sums)],
    );
    let excess = 0;
    if (tolerance !== undefined && greeks.length > 0) {
      const size = yield* this.sizeOf(estimate);
      for (const greek of greeks) excess = Math.max(excess, excessOf(greek, tolerance, size));
    }
    const wantsMore = (yield* this.noisyAmong(greeks, estimate)).length > 0;
    return { estimate, doubt, excess, wantsMore };
  }

  /** Of the figures other than the value. */
  *warningsAbout(estimates: ReadonlyMap<string, Estimate>): Computation<Warning[]> {
    const { figures, greekFigures } = this.estimator;
    const of = ({ key }: Figure): Estimate => estimates.get(key) as Estimate;
    const warnings: Warning[] = [];
    const named = figures.slice(1, 1 + this.pilot.trade.outputs.length);
    const unseen = named.filter((figure) => this.isUnseen(figure, of(figure)));
    if (unseen.length > 0) {
      const message = `no path, however extreme, changed ${namesOf(unseen)}, so a zero error bar there may hide a narrow event`;
      warnings.push({ code: 'no-variation-in-outputs', message });
    }
    const greeks = greekFigures.map((figure): GreekEstimate => [figure, of(figure)]);
    const noisy = yield* this.noisyAmong(greeks, of(figures[0]));
    return noisy.length > 0 ? [...warnings, noisyWarning(namesOf(noisy))] : warnings;
  }
}

/** How particle reordering, which holds all of a replicate's paths at once, adds to the totals. */
function ensembleOf(plan: Plan, { goal, sequence }: Sampling): Partial<Integrand> {
  const { rows } = plan.path;
  const mostPoints = Math.floor(ENSEMBLE_LIMIT / rows);
  const points = typeof goal === 'number' ? goal : 0;
  checkLimit('method.points', points, mostPoints, `points with reordering over ${rows} steps`);
  const ensemble = { ...plan, randomized: isRandomized(sequence) };
  return {
    mostPoints,
    addTo: (totals, _from, to, report) => simulateEnsemble(ensemble, totals, to, report),
  };
}

export interface Conduct extends Pick<Integrand, 'refinable'> {
  tolerance?: GreeksTolerance;
  tiers?: Tiers;
  /** Whether the run is to extrapolate if that does better, although the recipe does not. */
  mayExtrapolate?: boolean;
  isOutrun?(reader: Reader, sums: Sums, allowed: number): boolean;
}

export function* run(
  estimator: Estimator,
  pilot: Pilot,
  sampling: Sampling,
  { tolerance, refinable, tiers, mayExtrapolate, isOutrun }: Conduct = {},
): Computation<Run> {
  const { path, program, recipe, figures, greekFigures } = estimator;
  const { antithetic } = recipe;
  const points = typeof sampling.goal === 'number' ? sampling.goal : undefined;
  const reordering = recipe.reordering && path.rows > 0;
  const dimension = reordering ? 1 : path.inputs.length;
  const pointSet = yield* planSequence(sampling.sequence, { dimension, path: 'product', points });
  const plan: Plan = { sequence: pointSet.plan, path, program, antithetic };
  const ensemble = reordering && ensembleOf(plan, sampling);
  const randomized = isRandomized(sampling.sequence);
  const findings = sampling.audited ? yield* findingsOf(estimator, pilot) : undefined;
  const readerFor = (own: Estimator): Reader =>
    readerOf(own, findings, tiers && ((key) => tiers.gainsOf(key)));
  const plain = readerFor(estimator);
  const rival = mayExtrapolate
    ? readerFor({ ...estimator, recipe: { ...recipe, extrapolation: true } })
    : undefined;
  const appraiserOf = (reader: Reader, ofSteps?: boolean): Appraiser =>
    new Appraiser(estimator, reader, pilot, sampling, tolerance, ofSteps);

  function* appraise(reader: Reader, sums: Sums): Computation<Appraisal> {
    const appraisal = yield* appraiserOf(reader).appraise(sums);
    if (!pilot.trade.stepping) return appraisal;
    return {
      ...appraisal,
      // Greeks come from the finest grid alone, where the value may need very few points.
      wantsMore: appraisal.wantsMore || (tiers && greekFigures.length > 0),
      ofSteps: yield* appraiserOf(reader, true).appraise(sums),
      sampled: halfWidthOf(
        estimateOf({ ...reader.read(figures[0], sums), bias: 0 }, sampling.confidence),
      ),
      growBeside: tiers && ((room, report) => tiers.grow({ plan, reader, sums }, room, report)),
      isOutrun: isOutrun && ((allowed) => isOutrun(reader, sums, allowed)),
    };
  }

  let ofRival: Appraisal | undefined;
  const integrand: Integrand = {
    pointSet,
    outputs: program.outputs.length,
    samplesPerPoint: antithetic ? 2 : 1,
    firstPoints: firstPointsFor(estimator),
    *addTo(totals, from, to, report) {
      yield* simulate(plan, totals, from, to, report);
      if (tiers) yield* tiers.keepUpWith(to, () => report(1));
    },
    refinable,
    beside: tiers && ((count) => tiers.usedAt(count)),
    *appraise(sums) {
      ofRival = rival && (yield* appraise(rival, sums));
      return { ...(yield* appraise(plain, sums)), rival: ofRival };
    },
    ...ensemble,
  };
  const result = yield* converge(integrand, sampling);
  const { estimate, sums, warnings } = result;
  const reader = rival && result.appraisal === ofRival ? rival : plain;
  const appraiser = appraiserOf(reader);
  const estimates = new Map([[figures[0].key, estimate]]);
  for (const figure of [...figures.slice(1), ...greekFigures]) {
    estimates.set(figure.key, appraiser.estimate(figure, sums));
    if (estimates.size % 256 === 0) yield;
  }
  if (!randomized && !reordering)
    warnings.push(...(yield* firstPointWarnings(plan, estimate.value, sums.points)));
  warnings.push(...(yield* appraiser.warningsAbout(estimates)));
  return { ...result, estimates, reader };
}
