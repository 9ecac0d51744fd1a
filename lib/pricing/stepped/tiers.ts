/**
 * Multilevel sampling (Giles, 2008; Giles and Waterhouse, 2009). The finest grid estimates only how far
 * its value lies from that of its coarsest level. A tier with that level's steps then estimates the
 * same for its own, and so on down to one that estimates a whole value. Differences between levels
 * are quiet and coarse paths are cheap, so few paths need be fine.
 */
import type { Computation, Progress } from '../../core/computation.js';
import { costPerPoint } from '../../core/cost.js';
import type { Plan } from '../../core/plan.js';
import { checkLimit, QuasipathError, type Warning } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { doubles } from '../../math/scratch.js';
import { planSequence } from '../../sequences/index.js';
import { refuseNonFinite } from '../converge.js';
import { pilotFor, STREAMS } from '../directions/pilot.js';
import { type Estimator, estimatorOf, findingsOf, readerOf } from '../estimator.js';
import { NO_RISKS } from '../greeks/risks.js';
import type { Gain, Reader, Sums } from '../readings.js';
import type { Sampling } from '../sampling.js';
import { simulate } from '../simulate.js';
import { type Trade, type TradeTerms, tradeOf, VALUE } from '../trade.js';

export const NOT_NESTED: Warning = {
  code: 'method-not-applied',
  message:
    'multilevel was left out: it needs a stepped model, no early exercise, and steps that can be quartered once for each factor and still reach every date',
};

interface Tier {
  plan: Plan;
  reader: Reader;
  sums: Sums;
  /** Its points over the finest grid's, if the request has fixed that. */
  factor?: number;
}

interface Use {
  samples: number;
  /** Of the budget. */
  share: number;
}

/** The variance that each nanosecond would take off the value, were a grid to get more points. */
function returnOf({ plan, reader, sums }: Tier, further = 0): number {
  return (reader.gainOf(VALUE, sums).error ** 2 + further) / (sums.points * costPerPoint(plan));
}

export class Tiers {
  /** @param keys Those of the outputs that every tier has. */
  constructor(
    private readonly tiers: readonly Tier[],
    private readonly keys: ReadonlySet<string>,
    private readonly sampling: Sampling,
    private readonly base: number,
  ) {}

  gainsOf(key: string): Gain[] {
    return this.keys.has(key) ? this.tiers.map(({ reader, sums }) => reader.gainOf(key, sums)) : [];
  }

  factorsAt(points: number): number[] {
    return this.tiers.map(({ sums }) => sums.points / points);
  }

  private *extend(tier: Tier, points: number, report: () => Progress): Computation<void> {
    yield* simulate(tier.plan, tier.sums.totals, tier.sums.points, points, report);
    refuseNonFinite(tier.sums.totals, this.sampling);
    tier.sums = { ...tier.sums, points };
  }

  /** No tier has fewer points than the finest grid. */
  *keepUpWith(points: number, report: () => Progress): Computation<void> {
    for (const tier of this.tiers) {
      const least = points * (tier.factor ?? 1);
      if (least > tier.sums.points) yield* this.extend(tier, least, report);
    }
  }

  private useOf({ plan, sums }: Tier, points: number): Use {
    const { replicates, budget } = this.sampling;
    const samples = points * replicates * sums.samplesPerPoint;
    return {
      samples,
      share: points > LIMITS.points ? Infinity : samples / budget(plan.sequence.dimension),
    };
  }

  /** `Integrand.beside`. */
  usedAt(points: number): Use {
    const uses = this.tiers.map((tier) =>
      this.useOf(tier, Math.max(tier.sums.points, points * (tier.factor ?? 1))),
    );
    return uses.reduce((a, b) => ({ samples: a.samples + b.samples, share: a.share + b.share }));
  }

  /** `Appraisal.growBeside`. */
  *grow(finest: Tier, room: number, report: () => Progress): Computation<boolean> {
    // The finest grid's points also take the noise out of the estimate of the bias.
    const noise = finest.reader.biasOf(VALUE, finest.sums)?.noise ?? 0;
    let best = { tier: finest, rate: returnOf(finest, noise ** 2) };
    for (const tier of this.tiers) {
      const [now, then] = [1, this.base].map((by) => this.useOf(tier, by * tier.sums.points));
      if (tier.factor || then.share - now.share > room) continue;
      const rate = returnOf(tier);
      if (rate > best.rate) best = { tier, rate };
    }
    if (best.tier === finest) return false;
    yield* this.extend(best.tier, this.base * best.tier.sums.points, report);
    return true;
  }
}

/**
 * The tiers below a trade's finest grid; undefined if it has none.
 * @param factors `method.multilevel`, or none where each tier is to take the points that serve best.
 */
export function* tiersBelow(
  terms: TradeTerms,
  { stepping, exercise }: Trade,
  finest: Estimator,
  sampling: Sampling,
  factors: readonly number[],
): Computation<Tiers | undefined> {
  // A policy is fitted to one grid, so its value on another would not cancel.
  if (!stepping?.coarser.length || exercise?.fitted) return undefined;
  const most = Math.max(1, ...factors) * (typeof sampling.goal === 'number' ? sampling.goal : 1);
  checkLimit('method.multilevel', most, LIMITS.points, 'points in a replicate');
  const { recipe, controlWeights, figures } = finest;
  const tiers: Tier[] = [];
  let base = 2;
  for (const [k, steps] of stepping.coarser.entries()) {
    const nesting = { below: stepping.coarser.length - k - 1, isFinest: false };
    const pilot = yield* pilotFor(yield* tradeOf(terms, steps, nesting), sampling.sequence.seed);
    const estimator = yield* estimatorOf(pilot, recipe, NO_RISKS, controlWeights);
    // A control has a time-step bias of its own, so it must cancel between tiers as the payoff does.
    if (estimator.recipe.controlVariate !== recipe.controlVariate)
      throw new QuasipathError(
        'internal',
        '',
        'the grids of a multilevel run differ in their controls',
      );
    const { path, program } = estimator;
    const use = { dimension: path.inputs.length, path: 'product', stream: STREAMS.firstTier + k };
    const pointSet = yield* planSequence(sampling.sequence, use);
    base = pointSet.base;
    const outputs = program.outputs.length;
    tiers.push({
      plan: { sequence: pointSet.plan, path, program, antithetic: recipe.antithetic },
      reader: readerOf(
        estimator,
        sampling.audited ? yield* findingsOf(estimator, pilot) : undefined,
      ),
      sums: {
        totals: doubles(2 * sampling.replicates * outputs),
        outputs,
        points: 0,
        samplesPerPoint: recipe.antithetic ? 2 : 1,
      },
      factor: factors[k],
    });
  }
  return new Tiers(tiers, new Set(figures.flatMap(({ outputs }) => outputs)), sampling, base);
}
