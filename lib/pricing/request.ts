import * as z from 'zod/mini';
import { LIMITS } from '../limits.js';
import { dateSchema } from '../math/time.js';
import { modelSchema } from '../models/index.js';
import { CONSTRUCTIONS, constructionObject } from '../paths/construction.js';
import { productSchema } from '../products/index.js';
import { either, flag, object, oneOf, whole } from '../schema.js';
import { samplingFields } from './sampling.js';

const NAMES = ['auto', ...CONSTRUCTIONS] as const;

export const methodSchema = object({
  ...samplingFields,
  construction: z.optional(
    either(`one of ${NAMES.join(', ')}, or an object`, [oneOf(NAMES), constructionObject]),
  ),
  antithetic: z.optional(flag),
  steps: z.optional(whole(1, LIMITS.dimension)),
});

export const requestSchema = object({
  model: modelSchema,
  product: productSchema,
  method: z.optional(methodSchema),
  valuationDate: z.optional(dateSchema),
});

export type PriceRequest = z.input<typeof requestSchema>;
export type Method = z.output<typeof methodSchema>;
