/**
 * The overload of each function that TypeScript tries first. It takes `readonly` arrays, and its
 * result follows the request. The plain signature comes last, where `Parameters` and `ReturnType`
 * find it.
 */
import type { RunOptions } from './core/run.js';
import type {
  DimensionRequest,
  EffectiveDimension,
  PathChunk,
  PathsRequest,
  PointFunction,
  VariabilityRequest,
} from './paths/api.js';
import type { PortfolioRequest } from './portfolio/request.js';
import type { PortfolioResult } from './portfolio/result.js';
import type { SpreadResult } from './pricing/api.js';
import type { IntegralResult as IntegralFields, IntegralRequest } from './pricing/integrate.js';
import type { PriceRequest } from './pricing/request.js';
import type { PriceResult as PriceFields } from './pricing/result.js';
import type { PointsOptions } from './sequences/api.js';
import type { PointsRequest } from './sequences/sample-points.js';
import type { StudyRequest } from './study/request.js';
import type { StudyResult } from './study/result.js';
import type { IntegralResult, PriceResult, ResultFor } from './typed-results.js';
import type { Checked, Frozen } from './typing.js';

interface Estimating {
  /** Prices one trade, and leaves the event loop free meanwhile. */
  price<const R extends Frozen<PriceRequest>>(
    request: Checked<R, Frozen<PriceRequest>>,
    options?: RunOptions,
  ): Promise<ResultFor<R, PriceFields>>;
  price(request: PriceRequest, options?: RunOptions): Promise<PriceResult>;
  /** As `price`, with the same result, but it blocks. */
  priceSync<const R extends Frozen<PriceRequest>>(
    request: Checked<R, Frozen<PriceRequest>>,
    options?: RunOptions,
  ): ResultFor<R, PriceFields>;
  priceSync(request: PriceRequest, options?: RunOptions): PriceResult;
  /** Finds the spread at which a `cmo` is worth its `marketPrice`. */
  optionAdjustedSpread<const R extends Frozen<PriceRequest>>(
    request: Checked<R, Frozen<PriceRequest>>,
    options?: RunOptions,
  ): Promise<ResultFor<Omit<R, 'greeks'>, SpreadResult>>;
  optionAdjustedSpread(request: PriceRequest, options?: RunOptions): Promise<SpreadResult>;
  /** Prices many trades against one model: their total, its risk, and its change in each scenario. */
  pricePortfolio<const R extends Frozen<PortfolioRequest>>(
    request: Checked<R, Frozen<PortfolioRequest>>,
    options?: RunOptions,
  ): Promise<ResultFor<R, PortfolioResult>>;
  pricePortfolio(request: PortfolioRequest, options?: RunOptions): Promise<PortfolioResult>;
  /** As `pricePortfolio`, with the same result, but it blocks. */
  pricePortfolioSync<const R extends Frozen<PortfolioRequest>>(
    request: Checked<R, Frozen<PortfolioRequest>>,
    options?: RunOptions,
  ): ResultFor<R, PortfolioResult>;
  pricePortfolioSync(request: PortfolioRequest, options?: RunOptions): PortfolioResult;
  /** Estimates the mean of `f` over the unit cube, normals or paths, with an error bar. */
  integrate<const R extends Frozen<IntegralRequest>>(
    f: PointFunction,
    request: Checked<R, Frozen<IntegralRequest>>,
    options?: RunOptions,
  ): Promise<ResultFor<R, IntegralFields>>;
  integrate(
    f: PointFunction,
    request: IntegralRequest,
    options?: RunOptions,
  ): Promise<IntegralResult>;
  /** As `integrate`, with the same result, but it blocks. */
  integrateSync<const R extends Frozen<IntegralRequest>>(
    f: PointFunction,
    request: Checked<R, Frozen<IntegralRequest>>,
    options?: RunOptions,
  ): ResultFor<R, IntegralFields>;
  integrateSync(f: PointFunction, request: IntegralRequest, options?: RunOptions): IntegralResult;
}

interface Sampling {
  /** Measures how quickly each of several methods converges on one trade. */
  study(request: Frozen<StudyRequest>, options?: RunOptions): Promise<StudyResult>;
  /** Draws points of the unit cube, or their normal quantiles, one point after another. */
  samplePoints(request: Frozen<PointsRequest>, options?: PointsOptions): Float64Array;
  /** Draws paths of a Gaussian process, one after another. Each holds its assets' times in turn. */
  samplePaths(request: Frozen<PathsRequest>, options?: RunOptions): Float64Array;
  /** As `samplePaths`, but a few megabytes at a time, each made when it is asked for. */
  samplePathChunks(
    request: Frozen<PathsRequest>,
    options?: RunOptions,
  ): IterableIterator<PathChunk>;
  /** Gives the share of a path's variance that its first 1, 2, …, `count` normals decide. */
  explainedVariability(request: Frozen<VariabilityRequest>, options?: RunOptions): number[];
  /** Finds how many leading coordinates explain nearly all the variance of a function. */
  effectiveDimension(
    f: PointFunction | readonly number[],
    request: Frozen<DimensionRequest>,
    options?: RunOptions,
  ): EffectiveDimension;
}

/** Overloads that are generic must share a declaration, or no plain function can stand in for them. */
export type Typed<Plain> = Estimating & Sampling & Omit<Plain, keyof Estimating>;
