/** `quasipath`: the native core, with the pure-JS core as its fallback. */
import { chooseCore } from './core/native.js';
import { pricingApi } from './pricing/api.js';
import { sequencesApi } from './sequences/api.js';

export * from './common.js';
export const { price, priceSync } = pricingApi(chooseCore);
export const { samplePoints } = sequencesApi(chooseCore);
