/** Runs an estimator to its goal, and reads its figures. */
import type { Computation } from '../core/computation.js';
import type { Plan } from '../core/plan.js';
import { checkLimit } from '../errors.js';
import type { Estimate } from '../math/statistics.js';
import { isRandomized, planSequence } from '../sequences/index.js';
import { Appraiser } from './appraiser.js';
import { type Convergence, converge, type Integrand } from './converge.js';
import type { Pilot } from './directions/pilot.js';
import { type Estimator, findingsOf, firstPointsFor, readerOf } from './estimator.js';
import { estimateOf, halfWidthOf, onlySampling } from './figures.js';
import { firstPointWarnings } from './first-point.js';
import type { GreeksTolerance } from './greeks/precision.js';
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
        estimateOf(onlySampling(reader.read(figures[0], sums)), sampling.confidence),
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
      const appraisal = yield* appraise(plain, sums);
      if (!rival) return appraisal;
      ofRival = yield* appraise(rival, sums);
      return { ...appraisal, rival: ofRival };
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
