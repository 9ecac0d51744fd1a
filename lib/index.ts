/** `quasipath`: the native core, with the pure-JS core as its fallback. */
import { bookApi } from './book/index.js';
import { chooseCore } from './core/native.js';
import { pricingApi } from './pricing/api.js';
import { sequencesApi } from './sequences/api.js';

export type { BookOptions, BookRequest, BookResult, BookSource } from './book/index.js';
export * from './common.js';
export const { price, priceSync } = pricingApi(chooseCore);
export const { samplePoints } = sequencesApi(chooseCore);
export const { priceBook } = bookApi(price);
