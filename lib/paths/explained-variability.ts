/**
 * The share of a path's variance that its first normals decide: the squared norms of the first
 * columns of W·B, over the trace of W·Σ·W (Åkesson and Lehoczky, 2000).
 */
import * as z from 'zod/mini';
import type { Computation } from '../core/computation.js';
import { checkLimit, fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { rowOf } from '../math/vectors.js';
import { object, parse, whole } from '../schema.js';
import { applyMap } from './apply.js';
import { readWeights, weightsSchema } from './construction.js';
import { chunkSize } from './domain.js';
import { pathFields, planPath } from './request.js';

const variabilitySchema = object({
  ...pathFields,
  count: whole(1, LIMITS.dimension),
  weights: z.optional(weightsSchema),
});

export type VariabilityRequest = z.input<typeof variabilitySchema>;

export function* computeVariability(input: VariabilityRequest): Computation<number[]> {
  const { count, weights: given, ...terms } = parse(variabilitySchema, input);
  const { map, steps, variances } = yield* planPath(terms);
  const { rows } = map;
  if (count > rows) throw invalid('count', `at most ${rows}, the number of normals`, count);
  checkLimit('count', count * rows, LIMITS.values, 'values (count × assets × times)');
  const weights = given && readWeights(given, steps, 'weights');
  const squares = variances.map((_, row) => (weights ? weights[row % steps] ** 2 : 1));
  const total = variances.reduce((sum, variance, row) => sum + squares[row] * variance, 0);
  if (total === 0)
    throw fieldError(
      'invalid-value',
      given ? 'weights' : 'process',
      'some variance to explain',
      'none',
    );

  const fractions: number[] = [];
  for (let explained = 0; fractions.length < count; ) {
    const taken = Math.min(chunkSize(rows), count - fractions.length);
    const axes = new Float64Array(taken * rows);
    for (let k = 0; k < taken; k++) axes[k * rows + fractions.length + k] = 1;
    const columns = yield* applyMap(map, axes);
    for (let k = 0; k < taken; k++) {
      explained += rowOf(columns, k, rows).reduce((sum, x, row) => sum + squares[row] * x * x, 0);
      fractions.push(Math.min(explained / total, 1));
    }
  }
  return fractions;
}
