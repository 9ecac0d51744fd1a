import type * as z from 'zod/mini';
import type { Calendar } from '../math/time.js';
import { tagged } from '../schema.js';
import { blackKarasinski } from './black-karasinski.js';
import { blackScholes } from './black-scholes.js';
import { hullWhite } from './hull-white.js';
import type { Model, ModelType } from './model.js';
import { vasicek } from './vasicek.js';

const MODELS = [blackScholes, vasicek, hullWhite, blackKarasinski];

const [first, ...others] = MODELS.map(({ schema }) => schema);
export const modelSchema = tagged([first, ...others]);

export type ModelTerms = z.output<typeof modelSchema>;

export function modelOf(terms: ModelTerms, calendar: Calendar): Model {
  const type = MODELS.find(({ schema }) => schema.shape.type.def.values[0] === terms.type);
  return (type as ModelType).build(terms, calendar);
}
