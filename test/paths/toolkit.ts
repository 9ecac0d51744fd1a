export {
  effectiveDimension,
  explainedVariability,
  samplePathChunks,
  samplePaths,
} from '../../lib/index.js';

export const BACKENDS = ['native', 'js'] as const;
export const brownian = { type: 'brownian' } as const;
