import * as z from 'zod/mini';
import type { Cashflow, Market } from '../program/market.js';
import { object } from '../schema.js';
import { intrinsic, optionFields, requireOneAsset } from './option.js';

export const europeanSchema = object({ type: z.literal('european'), ...optionFields });

export function europeanPayoff(terms: z.output<typeof europeanSchema>, market: Market): Cashflow[] {
  requireOneAsset(market, terms.type);
  const time = market.calendar.future(terms.maturity, 'product.maturity');
  return [{ time, amount: intrinsic(terms.right, market.spot(time), terms.strike) }];
}
