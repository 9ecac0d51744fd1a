/** The prices that a study is made of. */
import type { Computation, Progress } from '../core/computation.js';
import type { Backend } from '../core/core.js';
import { within } from '../core/within.js';
import { LIMITS } from '../limits.js';
import { computePrice } from '../pricing/price.js';
import type { Method } from '../pricing/request.js';
import type { PriceResult } from '../pricing/result.js';
import { blamed } from './blame.js';
import type { Entrant, StudyPlan } from './request.js';

/** Every use of points has a seed of its own, so all are independent. All methods use the same seeds. */
export const SEEDS = { reference: 0, plain: 1, pictures: 2, runs: 3 } as const;
/** An unrandomized method has one value, and is run again only to be timed. */
const TIMING_RUNS = 3;
/** The share of the progress that the runs take; the reference takes most of the rest. */
const RUNS_SHARE = 0.85;

export function seedOf(plan: StudyPlan, use: number): number {
  return plan.seed * 2 ** 21 + use;
}

/** Prices the study's trade, and keeps the count of the whole study's progress. */
export class Pricer {
  private samples = 0;
  private fraction = 0;

  constructor(
    readonly plan: StudyPlan,
    private readonly backend: Backend,
  ) {}

  /** @param share Of the whole study's work. */
  *price(method: Method, use: number, share: number): Computation<PriceResult> {
    const { trade, confidence } = this.plan;
    const request = { ...trade, method: { confidence, ...method, seed: seedOf(this.plan, use) } };
    const result = yield* within(computePrice(request, this.backend), ({ samples, fraction }) => ({
      samples: this.samples + samples,
      fraction: this.fraction + share * fraction,
    }));
    this.samples += result.samples;
    this.fraction += share;
    return result;
  }

  finished(): Progress {
    return { samples: this.samples, fraction: 1 };
  }
}

/**
 * The results by method, size and run. Methods and sizes take turns, so that a change in the
 * machine's load slows all alike, and whatever is to be refused is refused in the first round.
 */
export function* runTrials(pricer: Pricer): Computation<PriceResult[][][]> {
  const { entrants, runs } = pricer.plan;
  const runsOf = ({ randomized }: Entrant): number =>
    randomized ? runs : Math.min(runs, TIMING_RUNS);
  const work = entrants
    .flatMap((entrant) => entrant.points.map((points) => points * runsOf(entrant)))
    .reduce((total, points) => total + points);
  const results = entrants.map(({ points }) => points.map((): PriceResult[] => []));
  for (let run = 0; run < runs; run++) {
    for (const [i, entrant] of entrants.entries()) {
      if (run >= runsOf(entrant)) continue;
      for (const [size, points] of entrant.points.entries()) {
        const use = SEEDS.runs + size * LIMITS.studyRuns + (entrant.randomized ? run : 0);
        const share = (RUNS_SHARE * points) / work;
        try {
          results[i][size].push(yield* pricer.price({ ...entrant.method, points }, use, share));
        } catch (error) {
          throw blamed(error, entrant.path);
        }
      }
    }
  }
  return results;
}
