/**
 * Effective dimension in the truncation sense: the least k with Var E[f | z₁, …, z_k] ≥ p·Var f
 * (Caflisch, Morokoff and Owen, 1997; Imai and Tan, 2002).
 */
import * as z from 'zod/mini';
import type { Computation } from '../core/computation.js';
import { fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { meanAndDeviation } from '../math/statistics.js';
import { dot, rowOf } from '../math/vectors.js';
import { either, finite, list, object, parse, whole } from '../schema.js';
import { planSequence, resolveSequence, sequenceFields } from '../sequences/index.js';
import { applyMap, applyTransposed } from './apply.js';
import {
  chunkSize,
  type Domain,
  domainFields,
  draw,
  type PointFunction,
  planDomain,
  valueAt,
} from './domain.js';

const FRACTION = 'a number between 0 and 1, such as 0.99';
const DEFAULT_POINTS = 2 ** 13;

const dimensionSchema = object({
  ...domainFields,
  fraction: z.optional(z.number(FRACTION).check(z.gt(0, FRACTION), z.lt(1, FRACTION))),
  points: z.optional(whole(64, 2 ** 24)),
  seed: sequenceFields.seed,
});
const coefficientsSchema = either('a function, or an array of coefficients', [
  list(finite, LIMITS.dimension),
]);

export type DimensionRequest = z.input<typeof dimensionSchema>;

export interface EffectiveDimension {
  /** Zero for a constant. */
  dimension: number;
  /** The share of the variance that so many coordinates explain. */
  explained: number;
}

/** The share of the variance that the first k coordinates explain; undefined for a constant. */
type Share = ((k: number) => Computation<number>) | undefined;

/** c·x = (Bᵀc)·z, whose terms are independent (Imai and Tan, equation 13). */
function* linearShare(coefficients: number[], { dimension, map }: Domain): Computation<Share> {
  if (coefficients.length !== dimension)
    throw invalid('f', `${dimension} coefficients, one for each coordinate`, coefficients);
  const largest = coefficients.reduce((most, c) => Math.max(most, Math.abs(c)), Number.MIN_VALUE);
  const gradient = Float64Array.from(coefficients, (c) => c / largest);
  const loadings = map ? yield* applyTransposed(map, gradient) : gradient;
  const variance = dot(loadings, loadings);
  if (variance === 0) return undefined;
  return function* (k) {
    yield;
    return dot(loadings.subarray(0, k), loadings) / variance;
  };
}

/**
 * What k coordinates leave unexplained is half the mean square change in f when all the others are
 * drawn afresh (Jansen, 1999). The estimate's error is in proportion to that small remainder.
 */
function* sampledShare(
  f: PointFunction,
  { map, ...cube }: Domain,
  points: number,
  seed: number | undefined,
): Computation<Share> {
  const { dimension } = cube;
  const use = { dimension, path: 'dimension', points };
  const kept = yield* planSequence(resolveSequence({ seed }, ''), use);
  const independent = resolveSequence({ sequence: 'random', seed }, '');
  const fresh = yield* planSequence(independent, { ...use, stream: 1 });

  function* valuesKeeping(k: number): Computation<Float64Array> {
    const values = new Float64Array(points);
    for (let first = 0, size = chunkSize(dimension); first < points; first += size) {
      const range = { replicate: 0, first, count: Math.min(size, points - first) };
      const mixed = yield* draw(cube, kept.plan, range);
      if (k < dimension) {
        const others = yield* draw(cube, fresh.plan, range);
        for (let i = 0; i < range.count; i++)
          mixed.set(rowOf(others, i, dimension).subarray(k), i * dimension + k);
      }
      const rows = map ? yield* applyMap(map, mixed) : mixed;
      for (let i = 0; i < range.count; i++)
        values[first + i] = valueAt(f, rowOf(rows, i, dimension));
    }
    return values;
  }

  const base = yield* valuesKeeping(dimension);
  const variance = meanAndDeviation(base)[1] ** 2;
  if (variance === 0) return undefined;
  if (!Number.isFinite(variance))
    throw fieldError('non-finite-result', 'f', 'values whose squares are finite', 'larger ones');
  return function* (k) {
    const values = yield* valuesKeeping(k);
    const squares = values.reduce((sum, value, i) => sum + (value - base[i]) ** 2 / points, 0);
    return 1 - squares / (2 * variance);
  };
}

export function* computeDimension(
  f: PointFunction | readonly number[],
  input: DimensionRequest,
): Computation<EffectiveDimension> {
  const { fraction = 0.99, points, seed, ...terms } = parse(dimensionSchema, input);
  const coefficients = typeof f === 'function' ? [] : parse(coefficientsSchema, f, 'f');
  if (typeof f !== 'function' && (points ?? seed) !== undefined) {
    const field = points === undefined ? 'seed' : 'points';
    throw invalid(field, `no ${field} with coefficients, which need no sampling`, points ?? seed);
  }
  const domain = yield* planDomain(terms);
  const share = yield* typeof f === 'function'
    ? sampledShare(f, domain, points ?? DEFAULT_POINTS, seed)
    : linearShare(coefficients, domain);
  if (!share) return { dimension: 0, explained: 1 };

  // The answer is usually small, so double up to it before bisecting.
  let enough = { dimension: domain.dimension, explained: 1 };
  for (let few = 0; enough.dimension - few > 1; ) {
    const dimension = Math.min(2 * few + 1, (few + enough.dimension) >> 1);
    const explained = yield* share(dimension);
    if (explained >= fraction) enough = { dimension, explained };
    else few = dimension;
  }
  return enough;
}
