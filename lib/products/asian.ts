import * as z from 'zod/mini';
import { invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { scheduleSchema } from '../math/time.js';
import type { Cashflow, Market } from '../program/market.js';
import { either, finite, list, object, oneOf } from '../schema.js';
import { intrinsic, optionFields, weightedAverage } from './option.js';

export const asianSchema = object({
  type: z.literal('asian'),
  ...optionFields,
  fixings: scheduleSchema,
  average: z.optional(oneOf(['arithmetic', 'geometric'])),
  weights: z.optional(
    either('a weight for each asset, or a row of them for each fixing', [
      list(finite, LIMITS.dimension),
      list(list(finite, LIMITS.assets), LIMITS.dimension),
    ]),
  ),
});

type Terms = z.output<typeof asianSchema>;

/** The weight of each asset at each fixing. A weight per asset is shared equally by its fixings. */
function weightsOf({ weights }: Terms, fixings: number, assets: number): number[] {
  const path = 'product.weights';
  if (!weights) return new Array<number>(fixings * assets).fill(1 / (fixings * assets));
  if (typeof weights[0] === 'number') {
    const flat = weights as number[];
    if (assets === 1 && flat.length === fixings) return flat;
    if (flat.length !== assets) {
      throw invalid(
        path,
        `${assets} (one for each asset) or ${fixings} rows (one for each fixing)`,
        flat,
      );
    }
    return Array.from({ length: fixings * assets }, (_, at) => flat[at % assets] / fixings);
  }
  const rows = weights as number[][];
  if (rows.length !== fixings) throw invalid(path, `${fixings} rows, one for each fixing`, rows);
  const ragged = rows.findIndex((row) => row.length !== assets);
  if (ragged >= 0)
    throw invalid(`${path}[${ragged}]`, `${assets} weights, one for each asset`, rows[ragged]);
  return rows.flat();
}

export function asianPayoff(terms: Terms, market: Market): Cashflow[] {
  const time = market.calendar.future(terms.maturity, 'product.maturity');
  const fixings = market.calendar.schedule(terms.fixings, time, 'product.fixings');
  const spots = market.spots(fixings, 'product.fixings');
  const weights = weightsOf(terms, fixings.length, market.assets);
  const average = weightedAverage(terms.average ?? 'arithmetic', spots, weights);
  return [{ time, amount: intrinsic(terms.right, average, terms.strike) }];
}
