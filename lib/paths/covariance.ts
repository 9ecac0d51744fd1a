/** Constructions for a covariance matrix with no structure: each is one dense stage. */
import type { Computation } from '../core/computation.js';
import type { PathMap } from '../core/plan.js';
import { fieldError, invalid } from '../errors.js';
import { each } from '../math/slices.js';
import { indices } from '../math/vectors.js';
import { type Detailed, readWeights } from './construction.js';
import { principalFactor, scaleRows, squareRoot } from './correlation.js';
import { readOrder } from './order.js';
import { ROUNDING } from './read-correlation.js';
import { stageOf } from './stages.js';

const MATRIX = 'process.matrix';

/** The diagonal, once the matrix is known to be square. */
export function diagonalOf(matrix: number[][]): Float64Array {
  return Float64Array.from(matrix, (row, i) => {
    if (row.length !== matrix.length)
      throw invalid(`${MATRIX}[${i}]`, `${matrix.length} entries, for a square matrix`, row);
    if (row[i] < 0) throw invalid(`${MATRIX}[${i}][${i}]`, 'a variance ≥ 0', row[i]);
    return row[i];
  });
}

/**
 * Cholesky's factor with the variables in this order. It is made from their correlation, so that
 * rounding spares a variable however small its units.
 */
function* orderedFactor(matrix: number[][], order: Int32Array): Computation<Float64Array> {
  const size = matrix.length;
  const deviations = Float64Array.from(order, (i) => Math.sqrt(matrix[i][i]));
  const correlation = new Float64Array(size * size);
  yield* each(size, 8 * size, (a) => {
    for (let b = 0; b <= a; b++) {
      const i = Math.max(order[a], order[b]);
      const j = Math.min(order[a], order[b]);
      const entry = matrix[i][j];
      const bound = deviations[a] * deviations[b];
      if (Math.abs(entry) > bound * (1 + ROUNDING)) {
        const expected = `at most ${bound} in size, the product of the standard deviations`;
        throw invalid(`${MATRIX}[${i}][${j}]`, expected, entry);
      }
      if (Math.abs(entry - matrix[j][i]) > ROUNDING * bound) {
        const expected = `${matrix[j][i]} as at [${j}][${i}], for a symmetric matrix`;
        throw invalid(`${MATRIX}[${i}][${j}]`, expected, entry);
      }
      correlation[a * size + b] = correlation[b * size + a] = bound > 0 ? entry / bound : 0;
    }
    correlation[a * size + a] = 1;
  });
  return yield* scaleRows(yield* squareRoot(correlation, size, MATRIX), deviations);
}

/** @param path The field that holds the construction. */
export function* constructFromCovariance(
  matrix: number[][],
  { type, order, weights }: Detailed,
  path: string,
): Computation<PathMap> {
  const rows = matrix.length;
  if (type === 'partial-pca' || type === 'subsequence') {
    const expected = 'standard, bridge or pca, since a covariance matrix offers no short cut';
    throw fieldError('unsupported', path, expected, type);
  }
  const inputs = type === 'bridge' ? readOrder(order, rows, `${path}.order`) : indices(rows);
  const factor = yield* orderedFactor(matrix, inputs);
  if (type !== 'pca') return { rows, inputs, stages: [stageOf('dense', rows, factor, 0, inputs)] };
  const importance = weights
    ? readWeights(weights, rows, `${path}.weights`)
    : new Float64Array(rows).fill(1);
  const { stages } = yield* principalFactor(factor, importance);
  return { rows, inputs, stages };
}
