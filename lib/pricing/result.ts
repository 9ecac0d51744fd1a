import type { Backend } from '../core/core.js';
import type { Warning } from '../errors.js';
import type { Estimate } from '../math/statistics.js';
import type { Method } from './request.js';

export type Greek = 'delta' | 'gamma' | 'vega' | 'rho';

type Resolved =
  | 'sequence'
  | 'randomization'
  | 'construction'
  | 'antithetic'
  | 'points'
  | 'replicates'
  | 'confidence'
  | 'seed';

/** Every choice resolved. Sent back as a request's `method`, it gives the same value. */
export type ResolvedMethod = Method & Required<Pick<Method, Resolved>>;

export interface PriceResult extends Estimate {
  /** Payoff evaluations. */
  samples: number;
  /** The level of every interval. */
  confidence: number;
  /** False where the budget ended before the tolerance was met. */
  converged: boolean;
  outputs?: Record<string, Estimate>;
  /** For each Greek, one estimate for each asset or curve node. */
  greeks?: Partial<Record<Greek, Estimate[]>>;
  method: ResolvedMethod;
  warnings: Warning[];
  backend: Backend;
  elapsedMs: number;
}
