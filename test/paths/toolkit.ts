import { chooseCore } from '../../lib/core/native.js';
import { pathsApi } from '../../lib/paths/api.js';

export const { samplePaths, samplePathChunks, explainedVariability, effectiveDimension } =
  pathsApi(chooseCore);

export const BACKENDS = ['native', 'js'] as const;
export const brownian = { type: 'brownian' } as const;
