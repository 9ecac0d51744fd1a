import type * as z from 'zod/mini';
import type { Cashflow, Market } from '../program/market.js';
import { tagged } from '../schema.js';
import { asianPayoff, asianSchema } from './asian.js';
import { basketPayoff, basketSchema } from './basket.js';
import { europeanPayoff, europeanSchema } from './european.js';

export const productSchema = tagged([europeanSchema, asianSchema, basketSchema]);

export type ProductTerms = z.output<typeof productSchema>;

export function payoffOf(terms: ProductTerms, market: Market): Cashflow[] {
  switch (terms.type) {
    case 'european':
      return europeanPayoff(terms, market);
    case 'asian':
      return asianPayoff(terms, market);
    case 'basket':
      return basketPayoff(terms, market);
  }
}
