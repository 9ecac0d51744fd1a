/** What the methods are measured against: the true value, and plain Monte Carlo's variance. */
import type { Computation } from '../core/computation.js';
import { QuasipathError, type Warning } from '../errors.js';
import { LIMITS } from '../limits.js';
import { analyticPrice } from '../pricing/analytic.js';
import type { Method } from '../pricing/request.js';
import type { PriceResult } from '../pricing/result.js';
import { join } from '../pricing/trade.js';
import type { StudyPlan } from './request.js';
import type { StudyReference } from './result.js';
import { rootMeanSquare } from './statistics.js';
import { type Pricer, SEEDS } from './trials.js';

/** A simulated reference aims at an error this many times smaller than the best method's. */
const AIM = 12;
/** So that its own standard error is known to within an eighth. */
const REFERENCE_REPLICATES = 32;
/** The reference's budget is this multiple of the samples in all the runs at the largest size. */
const BUDGET = 4;
const LEAST_BUDGET = 2 ** 16;
const PLAIN_POINTS = { least: 4, most: 64 };

/** The runs at each method's largest size. */
type Largest = PriceResult[][];

function samplesAt(largest: Largest): number {
  return Math.max(...largest.map((runs) => runs.length * runs[0].samples));
}

/** The finest grid that any method asks for. A stepped model's reference is that of continuous time. */
export function gridOf({ entrants, trade }: StudyPlan): Pick<Method, 'steps'> {
  if (join(trade).model.isStepped) return {};
  const steps = Math.max(...entrants.map(({ method }) => method.steps ?? 0));
  return steps > 0 ? { steps } : {};
}

export function knownReference({ reference, trade }: StudyPlan): StudyReference | undefined {
  if (typeof reference === 'number') return { source: 'given', value: reference, standardError: 0 };
  if (reference) return { source: 'given', ...reference };
  try {
    return { source: 'closed-form', value: analyticPrice(trade), standardError: 0 };
  } catch (error) {
    if (error instanceof QuasipathError && error.code === 'unsupported') return undefined;
    throw error;
  }
}

/**
 * A long run of `auto` on points of its own. The mean of a method's runs would not do: it would
 * hide that method's bias, and shrink its errors.
 */
export function* simulatedReference(
  pricer: Pricer,
  largest: Largest,
): Computation<{ reference: StudyReference; warnings: Warning[] }> {
  const smallest = Math.min(
    ...largest.map((runs) => rootMeanSquare(runs.map((run) => run.standardError ?? 0)) || Infinity),
  );
  const method: Method = {
    ...gridOf(pricer.plan),
    // A half-width is about two standard errors. With no error to aim at, the budget decides.
    tolerance: { absolute: smallest < Infinity ? (2 * smallest) / AIM : 1e-300, relative: 1e-11 },
    replicates: REFERENCE_REPLICATES,
    confidence: 0.95,
    maxSamples: Math.min(Math.max(BUDGET * samplesAt(largest), LEAST_BUDGET), 2 ** 52),
  };
  const { value, standardError, warnings } = yield* pricer.price(method, SEEDS.reference, 0.12);
  return {
    reference: { source: 'simulated', value, standardError: standardError ?? 0 },
    // Whether it is accurate enough is judged size by size.
    warnings: warnings.filter(({ code }) => code !== 'not-converged'),
  };
}

/** Many short replicates, since it is their number that decides how well a variance is known. */
export function* plainMonteCarlo(pricer: Pricer, largest: Largest): Computation<PriceResult> {
  const { replicates } = LIMITS;
  const matching = Math.ceil(samplesAt(largest) / replicates);
  const points = Math.min(Math.max(matching, PLAIN_POINTS.least), PLAIN_POINTS.most);
  const method = { sequence: 'random', construction: 'standard', points, replicates } as const;
  return yield* pricer.price(
    { ...method, ...gridOf(pricer.plan), extrapolation: false },
    SEEDS.plain,
    0.02,
  );
}
