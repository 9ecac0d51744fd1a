import * as z from 'zod/mini';
import { LIMITS } from '../limits.js';
import { dateSchema } from '../math/time.js';
import { modelSchema } from '../models/index.js';
import type { Model } from '../models/types.js';
import { CONSTRUCTIONS, constructionObject, weightsSchema } from '../paths/construction.js';
import { type ProductTerms, productSchema } from '../products/index.js';
import type { Product } from '../products/types/index.js';
import { either, flag, list, object, oneOf, positive, whole } from '../schema.js';
import type { Described } from '../typing.js';
import { policySchema } from './exercise/method.js';
import { precisionFields, samplingFields } from './sampling.js';
import { techniqueFields } from './techniques.js';

/** The constructions that look at the payoff. */
export const PAYOFF_AWARE = ['linear-transformation', 'quadratic', 'active-subspace'] as const;
const NAMES = ['auto', ...CONSTRUCTIONS, ...PAYOFF_AWARE] as const;
const GREEKS = ['delta', 'gamma', 'vega', 'rho', 'theta', 'crossGamma'] as const;

const constructionSchema = either(`one of ${NAMES.join(', ')}, or an object`, [
  oneOf(NAMES),
  object({
    ...constructionObject.shape,
    type: oneOf(NAMES),
    weights: z.optional(either('"auto", or an array of weights', [oneOf(['auto']), weightsSchema])),
  }),
]);

const precision = either('a relative tolerance, or { absolute, relative }', [
  positive,
  object(precisionFields),
]);
const eachGreek = Object.fromEntries(GREEKS.map((name) => [name, z.optional(precision)]));
const greeksTolerance = either('a relative tolerance, or an object', [
  positive,
  object({
    ...precisionFields,
    ...(eachGreek as Record<Greek, (typeof eachGreek)[string]>),
    sensitivities: z.optional(precision),
  }),
]);

export const methodSchema = object({
  ...samplingFields,
  /** The half-width of the interval at which to stop; `{ relative: 1e-3 }` by default. */
  tolerance: z.optional(object({ ...precisionFields, greeks: z.optional(greeksTolerance) })),
  /** How normals become a path. `auto`, the default, also chooses the variance reduction. */
  construction: z.optional(constructionSchema),
  ...techniqueFields,
  reordering: z.optional(flag),
  audit: z.optional(flag),
  extrapolation: z.optional(flag),
  multilevel: z.optional(
    either('false, or an array of whole factors', [
      z.literal(false),
      list(whole(1, LIMITS.points), LIMITS.coarserGrids),
    ]),
  ),
  policy: z.optional(policySchema),
  steps: z.optional(whole(1, LIMITS.dimension)),
});

export const sensitivitiesSchema = either('true, or an array of paths such as "model.rate"', [
  flag,
  list(z.string('a path such as "model.rate"'), LIMITS.sensitivities, 0),
]);

export const requestSchema = object({
  id: z.optional(either('text or a whole number', [z.string(), z.int()])),
  model: modelSchema,
  product: productSchema,
  method: z.optional(methodSchema),
  greeks: z.optional(list(oneOf(GREEKS), 2 * GREEKS.length, 0)),
  sensitivities: z.optional(sensitivitiesSchema),
  valuationDate: z.optional(dateSchema),
});

/** What the requests for a trade and for a portfolio have in common. */
export interface RequestFields {
  /** The market, and how it moves. */
  model: Model;
  /** How to simulate. Most requests need only a `tolerance`. */
  method?: Method;
  /** The Greeks to estimate, each with its own error bar. */
  greeks?: Greek[];
  /** Derivatives by every number of the model, or by those under paths such as `"model.rate"`. */
  sensitivities?: boolean | string[];
  /** Today, as `"YYYY-MM-DD"`. Required where any time is a date. */
  valuationDate?: string;
}

/** One trade to price. It is plain JSON, and the same for the command line and over HTTP. */
export type PriceRequest = Described<
  z.input<typeof requestSchema>,
  RequestFields & {
    /** The trade's terms. */
    product: Product;
    /** A label, as in a line of a book. It changes nothing. */
    id?: string | number;
  }
>;
export type ValidRequest = z.output<typeof requestSchema>;
/** What the pipeline takes: a valid request, whose product may also be a portfolio's bundle. */
export type PricingTerms = Omit<ValidRequest, 'product'> & { product: ProductTerms };
/** How to simulate. Every field is optional, and most requests need only a `tolerance`. */
export type Method = z.output<typeof methodSchema>;
/** A name in a request's `greeks`. */
export type Greek = (typeof GREEKS)[number];
