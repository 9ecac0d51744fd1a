/** From one method's runs to its errors, rate and coverage. */
import type { Warning } from '../errors.js';
import { type Estimate, meanAndDeviation } from '../math/statistics.js';
import type { Recipe } from '../pricing/recipe.js';
import type { PriceResult } from '../pricing/result.js';
import { samplingFields } from '../pricing/sampling.js';
import type { Entrant } from './request.js';
import type { StudyMethod, StudyReference, StudySize } from './result.js';
import { coverageOf, fitRate, median, rootMeanSquare, withInterval } from './statistics.js';

export interface Yardstick {
  reference: StudyReference;
  payoffDeviation: number;
  confidence: number;
}

/** An error below this share of the payoff's size is that of the arithmetic. */
const ROUNDING = 1e-12;
/**
 * In standard errors of the reference: the least error that counts as the method's own, and the least
 * at which its coverage is measured. At those sizes the reference's noise adds 3% to the error, and
 * takes 0.2 points from the coverage.
 */
const CLEAR_OF_REFERENCE = { error: 4, coverage: 8 };
/** So high because every method is tested for bias, and a false alarm should be rare. */
const BIAS_CONFIDENCE = 0.9999;
const NO_RECIPE = [...Object.keys(samplingFields), 'steps'];

function distinct(warnings: Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.code, warning])).values()];
}

function commonestRecipe(runs: PriceResult[]): Recipe {
  const tally = new Map<string, { recipe: Recipe; count: number }>();
  for (const { method } of runs) {
    const entries = Object.entries(method).filter(([field]) => !NO_RECIPE.includes(field));
    const recipe = Object.fromEntries(entries) as Recipe;
    const key = JSON.stringify(recipe);
    tally.set(key, { recipe, count: 1 + (tally.get(key)?.count ?? 0) });
  }
  return [...tally.values()].reduce((a, b) => (b.count > a.count ? b : a)).recipe;
}

function biasOf(errors: number[], { standardError }: StudyReference, confidence: number): Estimate {
  const [value, deviation] = meanAndDeviation(errors);
  const runs = errors.length;
  if (runs === 1) return { value, standardError: null, interval: null };
  const uncertainty = Math.hypot(deviation / Math.sqrt(runs), standardError);
  return withInterval(value, uncertainty, confidence, runs - 1);
}

function sizeOf(runs: PriceResult[], errors: number[], yardstick: Yardstick): StudySize {
  const { reference, payoffDeviation, confidence } = yardstick;
  const rmsError = rootMeanSquare(errors);
  let limitedBy: StudySize['limitedBy'] = null;
  if (rmsError <= ROUNDING * Math.hypot(reference.value, payoffDeviation)) limitedBy = 'rounding';
  else if (rmsError < CLEAR_OF_REFERENCE.error * reference.standardError) limitedBy = 'reference';
  // Each squared standard error is unbiased for its run's variance, and needs no reference. Under
  // `auto` a run may be antithetic or not, so each counts with its own samples.
  const deviation = rootMeanSquare(
    runs.map(({ standardError, samples }) => (standardError ?? 0) * Math.sqrt(samples)),
  );
  const measurable = deviation > 0 && payoffDeviation > 0 && limitedBy !== 'rounding';
  return {
    points: runs[0].method.points,
    samples: Math.round(meanAndDeviation(runs.map(({ samples }) => samples))[0]),
    rmsError,
    bias: biasOf(errors, reference, confidence),
    elapsedMs: median(runs.map(({ elapsedMs }) => elapsedMs)),
    varianceRatio: measurable ? (payoffDeviation / deviation) ** 2 : null,
    limitedBy,
    recipe: commonestRecipe(runs),
  };
}

function findings(sizes: StudySize[], errors: number[], { reference }: Yardstick): Warning[] {
  const warnings: Warning[] = [];
  const { limitedBy, points } = sizes[sizes.length - 1];
  const { value, interval } = biasOf(errors, reference, BIAS_CONFIDENCE);
  if (interval && limitedBy !== 'rounding' && (interval[0] > 0 || interval[1] < 0)) {
    const message = `at ${points} points its mean is ${value.toPrecision(2)} from the reference, more than chance allows: the method is biased, or the reference is off`;
    warnings.push({ code: 'biased', message });
  }
  const hidden = sizes.filter((size) => size.limitedBy === 'reference').map((size) => size.points);
  if (hidden.length > 0) {
    const message = `at ${hidden.join(', ')} points its error is too small for the reference to measure; give a more accurate reference`;
    warnings.push({ code: 'reference-too-coarse', message });
  }
  return warnings;
}

/** @param results By size and run. */
export function summarize(
  { name, method, randomized }: Entrant,
  results: PriceResult[][],
  yardstick: Yardstick,
): StudyMethod {
  const { reference, confidence } = yardstick;
  const errors = results.map((runs) =>
    runs.slice(0, randomized ? undefined : 1).map(({ value }) => value - reference.value),
  );
  const sizes = results.map((runs, i) => sizeOf(runs, errors[i], yardstick));
  const fitted = sizes.flatMap(({ samples, limitedBy }, i) =>
    limitedBy ? [] : [{ samples, errors: errors[i] }],
  );
  const hits = results
    .filter((_, i) => !sizes[i].limitedBy)
    .filter(
      (runs) =>
        rootMeanSquare(runs.map(({ standardError }) => standardError ?? 0)) >=
        CLEAR_OF_REFERENCE.coverage * reference.standardError,
    )
    .flat()
    .flatMap(({ interval }) =>
      interval ? [interval[0] <= reference.value && reference.value <= interval[1]] : [],
    );
  return {
    name,
    method,
    sizes,
    rate: fitRate(fitted, confidence),
    coverage: coverageOf(hits, confidence),
    warnings: [
      ...distinct(results.flat().flatMap(({ warnings }) => warnings)),
      ...findings(sizes, errors[errors.length - 1], yardstick),
    ],
  };
}
