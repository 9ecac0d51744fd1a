/** A correlation as a request gives it. */
import * as z from 'zod/mini';
import { fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { concatenate } from '../math/vectors.js';
import { between, either, list } from '../schema.js';

/** Spreadsheets and covariance estimates leave this much rounding in a correlation. */
export const ROUNDING = 1e-12;

export const correlationSchema = either('a number from -1 to 1, or a matrix', [
  between(-1, 1),
  list(list(z.number('a number from -1 to 1'), LIMITS.assets), LIMITS.assets),
]);

/** Row-major, or one number for every pair. Whether a matrix is definite is found on factoring it. */
export function readCorrelation(
  correlation: z.output<typeof correlationSchema> | undefined,
  assets: number,
  path: string,
): Float64Array | number {
  if (correlation === undefined) {
    if (assets === 1) return 0;
    throw fieldError('missing-field', path, `a number or a matrix for ${assets} assets`, 'nothing');
  }
  if (typeof correlation === 'number') {
    if (correlation * (assets - 1) >= -1 - ROUNDING) return correlation;
    throw invalid(
      path,
      `at least -1/${assets - 1} between each pair of ${assets} assets`,
      correlation,
    );
  }
  if (correlation.length !== assets)
    throw invalid(path, `${assets} rows, one for each asset`, correlation);
  for (const [i, row] of correlation.entries()) {
    if (row.length !== assets) throw invalid(`${path}[${i}]`, `${assets} entries`, row);
    for (let k = 0; k < assets; k++) {
      const mirror = k === i ? 1 : k < i ? correlation[k][i] : row[k];
      if (Math.abs(row[k] - mirror) <= ROUNDING && Math.abs(row[k]) <= 1 + ROUNDING) continue;
      const expected =
        k === i
          ? '1 on the diagonal'
          : Math.abs(row[k]) > 1
            ? 'a number from -1 to 1'
            : `${mirror} as at [${k}][${i}], for a symmetric matrix`;
      throw invalid(`${path}[${i}][${k}]`, expected, row[k]);
    }
  }
  return concatenate(correlation);
}
