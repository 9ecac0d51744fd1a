/** `quasipath`: the native core, with the pure-JS core as its fallback. */
import { bookApi } from './book/index.js';
import { chooseCore } from './core/native.js';
import { pathsApi } from './paths/api.js';
import { pricingApi } from './pricing/api.js';
import { integrationApi } from './pricing/integrate.js';
import { sequencesApi } from './sequences/api.js';
import { studyApi } from './study/study.js';

export type { BookOptions, BookRequest, BookResult, BookSource } from './book/index.js';
export * from './common.js';
export const { price, priceSync } = pricingApi(chooseCore);
export const { samplePoints, inverseNormal, discrepancy } = sequencesApi(chooseCore);
export const { samplePaths, samplePathChunks, explainedVariability, effectiveDimension } =
  pathsApi(chooseCore);
export const { integrate, integrateSync } = integrationApi(chooseCore);
export const { priceBook } = bookApi(price);
export const { study } = studyApi(chooseCore);
