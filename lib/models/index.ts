import type * as z from 'zod/mini';
import type { Calendar } from '../math/time.js';
import { tagged } from '../schema.js';
import { blackScholes, blackScholesSchema } from './black-scholes.js';
import type { Model } from './model.js';

export const modelSchema = tagged([blackScholesSchema]);

export type ModelTerms = z.output<typeof modelSchema>;

export function modelOf(terms: ModelTerms, calendar: Calendar): Model {
  return blackScholes(terms, calendar);
}
