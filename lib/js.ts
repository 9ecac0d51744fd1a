/** `quasipath/js`: the pure-JS core alone. It imports nothing from Node. */
import type { Backend, Core } from './core/core.js';
import { jsCore } from './core/js/index.js';
import { QuasipathError } from './errors.js';
import { pathsApi } from './paths/api.js';
import { pricingApi } from './pricing/api.js';
import { integrationApi } from './pricing/integrate.js';
import { sequencesApi } from './sequences/api.js';
import { studyApi } from './study/study.js';

function chooseCore(backend: Backend | undefined): Core {
  if (backend !== 'native') return jsCore;
  const message = 'quasipath/js has no native core: import quasipath instead';
  throw new QuasipathError('native-unavailable', 'options.backend', message);
}

export * from './common.js';
export const { price, priceSync } = pricingApi(chooseCore);
export const { samplePoints, inverseNormal, discrepancy } = sequencesApi(chooseCore);
export const { samplePaths, samplePathChunks, explainedVariability, effectiveDimension } =
  pathsApi(chooseCore);
export const { integrate, integrateSync } = integrationApi(chooseCore);
export const { study } = studyApi(chooseCore);
