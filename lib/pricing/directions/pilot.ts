/** What is learnt about a trade before it is priced, from points that the price never uses. */
import { type Computation, perform } from '../../core/computation.js';
import { costPerPoint } from '../../core/cost.js';
import type { PathMap, Plan } from '../../core/plan.js';
import { plainParameters } from '../../models/model.js';
import { applyTransposed } from '../../paths/apply.js';
import { construct } from '../../paths/construction.js';
import { compile } from '../../program/compile.js';
import { gradient } from '../../program/derivatives.js';
import type { Operand } from '../../program/value.js';
import { planSequence } from '../../sequences/index.js';
import { PathMoments } from '../reduction/moments.js';
import { asOptionOnSum, type OptionOnSum } from '../reduction/shape.js';
import { outputKey, type Trade, VALUE } from '../trade.js';
import { surrogateOf } from './surrogate.js';

/** Each use of points has its own stream, so that nothing is fitted to the points that test it. */
export const STREAMS = { result: 0, fitting: 1, choosing: 2, auditing: 3, firstTier: 4 } as const;

const SIZE_PATHS = 64;

export class Pilot {
  readonly moments: PathMoments;
  /** The trade's discounted value on a path. */
  readonly payoff: Operand;
  /** `payoffs` by key. */
  readonly outputs: ReadonlyMap<string, Operand>;
  private readonly known = new Map<string | object, unknown>();

  /** @param payoffs The trade's, at today's parameters. */
  constructor(
    readonly trade: Trade,
    readonly payoffs: readonly Operand[],
    readonly seed: number,
  ) {
    this.moments = new PathMoments(trade.driver);
    this.payoff = payoffs[0];
    const keys = [VALUE, ...trade.outputs.map(outputKey), ...(trade.exercise?.keys ?? [])];
    this.outputs = new Map(keys.map((key, i) => [key, payoffs[i]]));
  }

  /** Computes something the first time that its key is asked for: candidate methods share much. */
  *once<T>(key: string | object, compute: () => Computation<T>): Computation<T> {
    if (!this.known.has(key)) this.known.set(key, yield* compute());
    return this.known.get(key) as T;
  }

  /** The map on which payoff-aware directions are built, and which fills in what they leave. */
  bridge(): Computation<PathMap> {
    return this.once('bridge', () => construct(this.trade.driver, 'bridge', 'method.construction'));
  }

  /** The sum of lognormals on which the trade is an option, if it is one. */
  optionOnSum(): Computation<OptionOnSum | undefined> {
    return this.once('option on sum', () => asOptionOnSum(this.payoff));
  }

  surrogate(): Computation<Operand> {
    const pilot = this;
    return this.once('surrogate', () =>
      surrogateOf(this.payoff, function* (outputs, count) {
        return yield* pilot.sample(yield* pilot.bridge(), outputs, count);
      }),
    );
  }

  /** The mean size of the payoff on a path. Unlike the value, it does not vanish for a swap at par. */
  usualSize(): Computation<number> {
    const pilot = this;
    return this.once('size', function* () {
      const values = yield* pilot.sample(yield* pilot.bridge(), [pilot.payoff], SIZE_PATHS);
      return values.reduce((total, value) => total + Math.abs(value), 0) / SIZE_PATHS;
    });
  }

  /** The outputs on `count` paths of a map, row-major. */
  *sample(path: PathMap, outputs: readonly Operand[], count: number): Computation<Float64Array> {
    const program = yield* compile(outputs, path.rows);
    const { plan: sequence } = yield* planSequence(
      { sequence: 'sobol', randomization: 'owen', seed: this.seed },
      { dimension: path.inputs.length, path: 'product', stream: STREAMS.fitting },
    );
    const plan: Plan = { sequence, path, program, antithetic: false };
    const cost = count * (costPerPoint(plan) + 2 * outputs.length);
    return yield* perform({ kind: 'samples', plan, replicate: 0, first: 0, count }, cost);
  }

  /** A payoff's gradient in a map's normals on `count` of its paths, row-major. */
  *gradients(path: PathMap, payoff: Operand, count: number): Computation<Float64Array> {
    const slopes = yield* gradient(payoff, this.trade.path);
    yield;
    return yield* applyTransposed(path, yield* this.sample(path, slopes, count));
  }
}

export function* pilotFor(trade: Trade, seed: number): Computation<Pilot> {
  return new Pilot(trade, (yield* trade.valuation(plainParameters)).payoffs, seed);
}
