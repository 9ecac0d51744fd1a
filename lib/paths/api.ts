import { type CoreChooser, coreFor, type RunOptions, runSync } from '../core/run.js';
import type { PointFunction } from './domain.js';
import {
  computeDimension,
  type DimensionRequest,
  type EffectiveDimension,
} from './effective-dimension.js';
import { computeVariability, type VariabilityRequest } from './explained-variability.js';
import { computePaths, type PathChunk, type PathsRequest, planPaths } from './sample-paths.js';

export type { GaussianProcess } from './request.js';
export type {
  DimensionRequest,
  EffectiveDimension,
  PathChunk,
  PathsRequest,
  PointFunction,
  VariabilityRequest,
};

export interface PathsApi {
  /** Paths of a Gaussian process, one a row. A row holds each asset's times in turn. */
  samplePaths(request: PathsRequest, options?: RunOptions): Float64Array;
  /** The same paths, a few megabytes at a time, each chunk made when it is asked for. */
  samplePathChunks(request: PathsRequest, options?: RunOptions): IterableIterator<PathChunk>;
  /** The share of a path's variance that its first 1, 2, …, `count` normals decide. */
  explainedVariability(request: VariabilityRequest, options?: RunOptions): number[];
  /** How many leading coordinates explain nearly all the variance of a function or a weighted sum. */
  effectiveDimension(
    f: PointFunction | readonly number[],
    request: DimensionRequest,
    options?: RunOptions,
  ): EffectiveDimension;
}

export function pathsApi(chooseCore: CoreChooser): PathsApi {
  return {
    samplePaths: (request, options = {}) =>
      runSync(computePaths(request), coreFor(chooseCore, options), options),
    samplePathChunks(request, options = {}) {
      const core = coreFor(chooseCore, options);
      // Planned here, so that a bad request throws from the call and not from the first chunk.
      const { count, chunk, take } = runSync(planPaths(request), core, options);
      return (function* () {
        for (let from = 0; from < count; from += chunk)
          yield runSync(take(from, Math.min(from + chunk, count)), core, options);
      })();
    },
    explainedVariability: (request, options = {}) =>
      runSync(computeVariability(request), coreFor(chooseCore, options), options),
    effectiveDimension: (f, request, options = {}) =>
      runSync(computeDimension(f, request), coreFor(chooseCore, options), options),
  };
}
