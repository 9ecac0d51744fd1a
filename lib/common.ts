/** The exports that need no core, and so are the same in every entry point. */
export type { Progress } from './core/computation.js';
export type { RunOptions as PriceOptions } from './core/run.js';
export { type ErrorCode, QuasipathError, type Warning } from './errors.js';
export { type DayCount, yearFraction } from './math/dates/day-count.js';
export { type ScheduleRequest, schedule } from './math/dates/schedule.js';
export type { Estimate } from './math/statistics.js';
export type * from './math/time-types.js';
export type * from './models/types.js';
export type {
  DimensionRequest,
  EffectiveDimension,
  GaussianProcess,
  PathChunk,
  PathsRequest,
  PointFunction,
  VariabilityRequest,
} from './paths/api.js';
export type { PortfolioRequest, PortfolioTrade } from './portfolio/request.js';
export type { PortfolioResult, ScenarioResult, TradeResult } from './portfolio/result.js';
export { analyticPrice } from './pricing/analytic.js';
export type { SpreadResult } from './pricing/api.js';
export type { CalibrationRequest, CalibrationResult } from './pricing/calibrate.js';
export { type ImpliedVolatilityRequest, impliedVolatility } from './pricing/implied-volatility.js';
export type { IntegralRequest } from './pricing/integrate.js';
export type { Greek, Method, PriceRequest } from './pricing/request.js';
export * as payoff from './products/custom/builder.js';
export type * from './products/types/index.js';
export type { PointsOptions } from './sequences/api.js';
export type { DiscrepancyRequest } from './sequences/discrepancy.js';
export type { PointsRequest } from './sequences/sample-points.js';
export type { StudyRequest } from './study/request.js';
export type { StudyMethod, StudyResult, StudySize } from './study/result.js';
export type * from './typed-results.js';
export type { Checked, Frozen } from './typing.js';
