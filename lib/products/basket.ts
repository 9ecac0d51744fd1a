import * as z from 'zod/mini';
import { invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Cashflow, Market } from '../program/market.js';
import { max, min } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { finite, list, object, oneOf } from '../schema.js';
import { intrinsic, optionFields, weightedAverage } from './option.js';

export const basketSchema = object({
  type: z.literal('basket'),
  ...optionFields,
  aggregate: z.optional(oneOf(['arithmetic', 'geometric', 'min', 'max'])),
  weights: z.optional(list(finite, LIMITS.assets)),
});

type Terms = z.output<typeof basketSchema>;

function level({ aggregate = 'arithmetic', weights }: Terms, spots: Operand[]): Operand {
  if (aggregate === 'min' || aggregate === 'max') {
    if (weights)
      throw invalid('product.weights', `no weights with the aggregate ${aggregate}`, weights);
    return spots.reduce((extreme, spot) => (aggregate === 'min' ? min : max)(extreme, spot));
  }
  if (weights && weights.length !== spots.length) {
    throw invalid('product.weights', `${spots.length} weights, one for each asset`, weights);
  }
  return weightedAverage(aggregate, spots, weights ?? spots.map(() => 1 / spots.length));
}

export function basketPayoff(terms: Terms, market: Market): Cashflow[] {
  const time = market.calendar.future(terms.maturity, 'product.maturity');
  const spots = market.spots([time], 'model.spot');
  return [{ time, amount: intrinsic(terms.right, level(terms, spots), terms.strike) }];
}
