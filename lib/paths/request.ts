/** A Gaussian process on a grid and its construction, as the toolkit's requests give them. */
import * as z from 'zod/mini';
import type { Computation } from '../core/computation.js';
import type { PathMap } from '../core/plan.js';
import { checkLimit, fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import {
  between,
  either,
  finite,
  list,
  nonNegative,
  object,
  positive,
  tagged,
  whole,
} from '../schema.js';
import { construct, constructionSchema, detail } from './construction.js';
import { constructFromCovariance, diagonalOf } from './covariance.js';
import { type Chain, chainOf, variancesOf } from './process.js';
import { correlationSchema, readCorrelation } from './read-correlation.js';
import { Recurrence } from './stages.js';

/** Products of two such numbers are still far from overflow. */
const MOST_VARIANCE = 1e100;

const volatility = between(0, 1e20);
const assetFields = {
  volatility: z.optional(
    either('a number ≥ 0, or an array with one for each asset', [
      volatility,
      list(volatility, LIMITS.assets),
    ]),
  ),
  correlation: z.optional(correlationSchema),
};

export const processSchema = tagged([
  object({ type: z.literal('brownian'), ...assetFields }),
  object({ type: z.literal('ornstein-uhlenbeck'), meanReversion: finite, ...assetFields }),
  object({
    type: z.literal('gauss-markov'),
    scale: list(between(1e-50, 1e50), LIMITS.dimension),
    clock: list(nonNegative, LIMITS.dimension),
    ...assetFields,
  }),
  object({
    type: z.literal('covariance'),
    matrix: list(list(between(-MOST_VARIANCE, MOST_VARIANCE), LIMITS.assets), LIMITS.assets),
  }),
]);

export const pathFields = {
  process: processSchema,
  times: z.optional(
    either('an array of times, or { steps, maturity }', [
      list(nonNegative, LIMITS.dimension),
      object({ steps: whole(1, LIMITS.dimension), maturity: positive }),
    ]),
  ),
  construction: z.optional(constructionSchema),
};

export type PathTerms = z.output<z.ZodMiniObject<typeof pathFields>>;
export type GaussianProcess = z.input<typeof processSchema>;
type Markov = Exclude<PathTerms['process'], { type: 'covariance' }>;

/** Asset i at time j is row i·steps + j. */
export interface PlannedPath {
  map: PathMap;
  steps: number;
  /** Of each row. */
  variances: Float64Array;
}

function checkAscending(values: number[], path: string): void {
  const at = values.findIndex((value, j) => j > 0 && value < values[j - 1]);
  if (at >= 0) throw invalid(`${path}[${at}]`, 'times in ascending order', values[at]);
}

function refuseTimes({ process, times }: PathTerms): void {
  if (times === undefined) return;
  throw invalid('times', `none, since a ${process.type} process has its own grid`, times);
}

function readTimes(times: PathTerms['times']): ArrayLike<number> {
  if (times === undefined)
    throw fieldError('missing-field', 'times', 'an array, or { steps, maturity }', 'nothing');
  if (!Array.isArray(times))
    return new Float64Array(times.steps).map((_, j) => times.maturity * ((j + 1) / times.steps));
  checkAscending(times, 'times');
  return times;
}

function readChain(process: Markov, terms: PathTerms): Chain {
  if (process.type === 'brownian') return chainOf(readTimes(terms.times));
  if (process.type === 'ornstein-uhlenbeck')
    return chainOf(readTimes(terms.times), process.meanReversion);
  const { scale, clock } = process;
  refuseTimes(terms);
  if (clock.length !== scale.length)
    throw invalid('process.clock', `${scale.length} entries, one for each scale`, clock);
  checkAscending(clock, 'process.clock');
  const { decay, deviation } = chainOf(clock);
  return {
    decay: decay.map((_, j) => (j > 0 ? scale[j] / scale[j - 1] : 1)),
    deviation: deviation.map((brownian, j) => scale[j] * brownian),
  };
}

function* planMarkov(process: Markov, terms: PathTerms): Computation<PlannedPath> {
  const chain = readChain(process, terms);
  const steps = chain.decay.length;
  const volatilities = Float64Array.from([process.volatility ?? 1].flat());
  const factors = volatilities.length;
  checkLimit('times', factors * steps, LIMITS.dimension, 'dimensions (assets × times)');
  const correlationPath = 'process.correlation';
  if (process.correlation !== undefined && !Array.isArray(process.volatility)) {
    const expected = 'an array with one for each asset, since there is a correlation';
    throw invalid('process.volatility', expected, process.volatility);
  }
  const correlation = readCorrelation(process.correlation, factors, correlationPath);
  yield;
  const unit = variancesOf(chain);
  const blown = unit.find((variance) => !(variance <= MOST_VARIANCE));
  if (blown !== undefined)
    throw fieldError('limit-exceeded', 'process', `variances up to ${MOST_VARIANCE}`, `${blown}`);

  const driver = { chain, factors, correlation, correlationPath, importance: volatilities };
  const map = yield* construct(driver, terms.construction ?? 'bridge', 'construction');
  const scaling = new Recurrence(factors);
  const variances = new Float64Array(map.rows);
  for (const [i, sigma] of volatilities.entries()) {
    scaling.step(i, sigma);
    for (let j = 0; j < steps; j++) variances[i * steps + j] = sigma * sigma * unit[j];
  }
  const scaled = { ...scaling.toStage(factors), stride: steps, copies: steps, copyStride: 1 };
  const stages = volatilities.every((sigma) => sigma === 1) ? map.stages : [...map.stages, scaled];
  return { map: { ...map, stages }, steps, variances };
}

export function* planPath(terms: PathTerms): Computation<PlannedPath> {
  const { process } = terms;
  if (process.type !== 'covariance') return yield* planMarkov(process, terms);
  refuseTimes(terms);
  const variances = diagonalOf(process.matrix);
  const construction = detail(terms.construction ?? 'pca', 'construction');
  const map = yield* constructFromCovariance(process.matrix, construction, 'construction');
  return { map, steps: map.rows, variances };
}
