/** request → trade → estimator → run → result. */
import type { Computation } from '../core/computation.js';
import type { Backend } from '../core/core.js';
import { fieldError } from '../errors.js';
import type { Estimate } from '../math/statistics.js';
import { parse } from '../schema.js';
import { chooseEstimator } from './auto/choose.js';
import { type Pilot, pilotFor } from './directions/pilot.js';
import { type Estimator, estimatorOf } from './estimator.js';
import { bracketed, exerciseWarnings } from './exercise/bracket.js';
import { recipeWith, samplingWith } from './exercise/defaults.js';
import { asksForAny, type Risks, risksOf } from './greeks/risks.js';
import { riskResults } from './greeks/targets.js';
import { omissions, type Recipe, settledBy } from './recipe.js';
import { type PriceRequest, type PricingTerms, requestSchema } from './request.js';
import type { PriceResult } from './result.js';
import { type Run, run } from './run.js';
import { resolveSampling, type Sampling } from './sampling.js';
import { solveSpread } from './spread.js';
import { type Refinement, Refiner } from './stepped/refine.js';
import { NOT_NESTED, type Tiers, tiersBelow } from './stepped/tiers.js';
import { outputKey, type Trade, tradeOf } from './trade.js';

function* estimatorFor(
  pilot: Pilot,
  settled: Partial<Recipe>,
  risks: Risks,
  sampling: Sampling,
): Computation<Estimator> {
  if (settled.construction) return yield* estimatorOf(pilot, settled as Recipe, risks);
  const { exercise } = pilot.trade;
  if (exercise?.fitted) return yield* estimatorOf(pilot, recipeWith(exercise, settled), risks);
  // The race looks at the value alone, so asking for Greeks does not change the recipe.
  const chosen = yield* chooseEstimator(pilot, settled, sampling);
  return asksForAny(risks) ? yield* estimatorOf(pilot, chosen.recipe, risks) : chosen;
}

function refuseReordering({ stepping, driver }: Trade): void {
  if (driver.factors === 1 && !stepping) return;
  const expected = 'one asset with exact steps, as only that can be sorted on';
  const received = stepping ? 'a stepped model' : `${driver.factors}`;
  throw fieldError('unsupported', 'method.reordering', expected, received);
}

interface Settled {
  trade: Trade;
  estimator: Estimator;
  done: Run;
  tiers?: Tiers;
}

/** Runs a trade; and again, for as long as its steps are open and other ones would do better. */
function* settle(
  request: PricingTerms,
  settled: Partial<Recipe>,
  risks: Risks,
  sampling: Sampling,
): Computation<Settled> {
  const { method = {} } = request;
  const factors = method.multilevel || [];
  let next: Refinement = { steps: method.steps ?? 0, below: factors.length };
  for (let recipe = settled; ; ) {
    const { steps, below } = next;
    const trade = yield* tradeOf(request, steps, below ? { below, isFinest: true } : undefined);
    if (settled.reordering) refuseReordering(trade);
    const pilot = yield* pilotFor(trade, sampling.sequence.seed);
    const estimator = yield* estimatorFor(pilot, recipe, risks, sampling);
    const tiers = yield* tiersBelow(request, trade, estimator, sampling, factors);
    const isOpen = trade.stepping && !method.steps;
    const refiner = isOpen ? new Refiner(trade, estimator, method, sampling) : undefined;
    const done = yield* run(estimator, pilot, samplingWith(trade.exercise, sampling), {
      tolerance: method.tolerance?.greeks,
      tiers,
      ...refiner?.conduct(next),
    });
    const better = refiner?.after(done);
    if (!better) {
      if (done.reader.extrapolates) estimator.recipe = { ...estimator.recipe, extrapolation: true };
      return { trade, estimator, done, tiers };
    }
    next = { steps: better.steps, below: factors.length || better.below };
    // A race would cost as large a share of the work again, and find the same.
    recipe = { ...estimator.recipe, ...settled };
  }
}

export function* computePrice(input: PriceRequest, backend: Backend): Computation<PriceResult> {
  const started = performance.now();
  const request = parse(requestSchema, input);
  function* price(terms: PricingTerms): Computation<PriceResult> {
    return (yield* pricingOf(terms, backend, started)).result;
  }
  const { product } = request;
  const seeksSpread = product.type === 'cmo' && product.marketPrice !== undefined;
  return yield* seeksSpread ? solveSpread(request, product, price) : price(request);
}

/** A result, and how it came about. */
export interface Pricing {
  result: PriceResult;
  estimator: Estimator;
  done: Run;
}

export function* pricingOf(
  request: PricingTerms,
  backend: Backend,
  started = performance.now(),
): Computation<Pricing> {
  const { method = {} } = request;
  const risks = risksOf(request);
  const sampling = resolveSampling(method, 'method.');
  const settled = settledBy(method);
  yield;
  const { trade, estimator, done, tiers } = yield* settle(request, settled, risks, sampling);
  const steps = trade.stepping?.steps ?? method.steps;
  const { bias } = done.reader.read(estimator.figures[0], done.sums);

  const { replicates, confidence } = sampling;
  const { bracket, greekFigures } = bracketed(trade.exercise, done, estimator, confidence);
  const estimateAt = (key: string): Estimate => done.estimates.get(key) as Estimate;
  const outputs = trade.outputs.map((name) => [name, estimateAt(outputKey(name))]);
  const result: PriceResult = {
    ...(bracket ?? done.estimate),
    samples: done.samples,
    confidence,
    converged: done.converged,
    ...(outputs.length > 0 && { outputs: Object.fromEntries(outputs) }),
    ...riskResults(risks, estimator.greekFigures, estimateAt),
    ...(trade.stepping && { discretization: { steps: trade.stepping.steps, bias } }),
    method: {
      ...sampling.sequence,
      ...estimator.recipe,
      points: done.sums.points,
      replicates,
      confidence,
      ...(steps && { steps }),
      ...(tiers && { multilevel: tiers.factorsAt(done.sums.points) }),
      ...(method.audit === false && { audit: false }),
      ...(method.policy && { policy: method.policy }),
    },
    warnings: [
      ...trade.warnings,
      ...omissions(settled, estimator.recipe),
      ...(method.multilevel && !tiers ? [NOT_NESTED] : []),
      ...done.warnings,
      ...exerciseWarnings(trade.exercise, greekFigures),
    ],
    backend,
    elapsedMs: performance.now() - started,
  };
  return { result, estimator: { ...estimator, greekFigures }, done };
}
