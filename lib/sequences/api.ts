import { type CoreChooser, coreFor, type RunOptions, runSync } from '../core/run.js';
import { computePoints, type PointsRequest } from './sample-points.js';

export interface SequencesApi {
  /** Points of the unit cube, row-major. */
  samplePoints(request: PointsRequest, options?: RunOptions): Float64Array;
}

export function sequencesApi(chooseCore: CoreChooser): SequencesApi {
  return {
    samplePoints: (request, options = {}) =>
      runSync(computePoints(request), coreFor(chooseCore, options), options),
  };
}
