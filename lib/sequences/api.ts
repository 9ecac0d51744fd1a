import type { Computation } from '../core/computation.js';
import { type CoreChooser, coreFor, type RunOptions, runSync } from '../core/run.js';
import { computeDiscrepancy, type DiscrepancyRequest } from './discrepancy.js';
import { computeQuantiles, quantileOf } from './inverse-normal.js';
import type { Numbers } from './numbers.js';
import { computePoints, type PointsRequest } from './sample-points.js';

export interface PointsOptions extends RunOptions {
  /** An array of count × dimension values to fill. New memory can cost more than the points do. */
  out?: Float64Array;
}

export interface SequencesApi {
  /** Points of the unit cube, or their normal quantiles, row-major. */
  samplePoints(request: PointsRequest, options?: PointsOptions): Float64Array;
  /** The standard normal quantile of a probability, or of each of many. */
  inverseNormal(probability: number): number;
  inverseNormal(probabilities: Numbers, options?: RunOptions): Float64Array;
  /** How unevenly points fill the unit cube, as `scipy.stats.qmc.discrepancy` reports it. */
  discrepancy(request: DiscrepancyRequest, options?: RunOptions): number;
}

export function sequencesApi(chooseCore: CoreChooser): SequencesApi {
  const run = <T>(computation: Computation<T>, options: RunOptions = {}): T =>
    runSync(computation, coreFor(chooseCore, options), options);

  function inverseNormal(probability: number): number;
  function inverseNormal(probabilities: Numbers, options?: RunOptions): Float64Array;
  function inverseNormal(input: number | Numbers, options?: RunOptions): number | Float64Array {
    return typeof input === 'number' ? quantileOf(input) : run(computeQuantiles(input), options);
  }

  return {
    samplePoints(request, options) {
      if (!(options && Object.hasOwn(options, 'out'))) return run(computePoints(request), options);
      const { out, ...rest } = options;
      return run(computePoints(request, out), rest);
    },
    inverseNormal,
    discrepancy: (request, options) => run(computeDiscrepancy(request), options),
  };
}
