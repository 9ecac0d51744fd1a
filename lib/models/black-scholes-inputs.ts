/** The fields of the Black–Scholes model, and the checks that relate them. */
import * as z from 'zod/mini';
import { fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Calendar } from '../math/time.js';
import { concatenate } from '../math/vectors.js';
import { between, either, list, object, positive } from '../schema.js';
import {
  type Curve,
  type CurveInput,
  rateCurveSchema,
  readCurve,
  readVolatilityCurve,
  volatilityCurveSchema,
} from './curves.js';

function perAsset<Item extends z.core.SomeType>(item: Item, expected: string) {
  return either(`${expected}, or an array with one for each asset`, [
    item,
    list(item, LIMITS.assets),
  ]);
}

/** Spreadsheets and covariance estimates leave this much rounding in a correlation. */
const ROUNDING = 1e-12;
const entry = z.number('a number from -1 to 1');

export const blackScholesSchema = object({
  type: z.literal('black-scholes'),
  spot: perAsset(positive, 'a positive number'),
  volatility: perAsset(volatilityCurveSchema, 'a number ≥ 0 or a curve'),
  dividendYield: z.optional(perAsset(rateCurveSchema, 'a finite number or a curve')),
  rate: rateCurveSchema,
  correlation: z.optional(
    either('a number from -1 to 1, or a matrix', [
      between(-1, 1),
      list(list(entry, LIMITS.assets), LIMITS.assets),
    ]),
  ),
});

type Terms = z.output<typeof blackScholesSchema>;

export interface BlackScholesInputs {
  spots: number[];
  volatilities: Curve[];
  dividendYields: Curve[];
  rate: Curve;
  /** Row-major, or one number for every pair. */
  correlation: Float64Array | number;
}

function readCorrelation(correlation: Terms['correlation'], assets: number): Float64Array | number {
  const path = 'model.correlation';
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

export function readBlackScholes(terms: Terms, calendar: Calendar): BlackScholesInputs {
  const spots = typeof terms.spot === 'number' ? [terms.spot] : terms.spot;
  const curves = (
    input: CurveInput | CurveInput[],
    path: string,
    read: typeof readCurve,
  ): Curve[] => {
    if (!Array.isArray(input))
      return new Array<Curve>(spots.length).fill(read(input, calendar, path));
    if (input.length !== spots.length)
      throw invalid(path, `${spots.length} entries, one for each spot`, input);
    return input.map((curve, i) => read(curve, calendar, `${path}[${i}]`));
  };
  return {
    spots,
    volatilities: curves(terms.volatility, 'model.volatility', readVolatilityCurve),
    dividendYields: curves(terms.dividendYield ?? 0, 'model.dividendYield', readCurve),
    rate: readCurve(terms.rate, calendar, 'model.rate'),
    correlation: readCorrelation(terms.correlation, spots.length),
  };
}
