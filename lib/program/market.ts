/** What a product sees of the market, while its payoff is recorded or for its closed form. */
import { checkLimit, type Warning } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Calendar } from '../math/time.js';
import { multiply, sum } from './operations.js';
import { type Operand, placeholder, type Value } from './value.js';

/** Something that a model supplies on each path. */
export type Observation = Quantity | Stretch;

/** What a product makes of a stepped model's own steps, from `from` to `time`. */
interface Stretch extends Omit<Quantity, 'kind'> {
  kind: 'steps';
  from: number;
  read(bridges: readonly Bridge[]): Operand;
  /** Whether cutting a bridge in parts, at points drawn from its own law, leaves the mean of `read` as it is. */
  divisible?: boolean;
}

interface Quantity {
  /**
   * - `discount` is today's value of one unit paid at `time`, along the path. It may be an
   *   expectation given the grid, so a payoff must be linear in its discounts.
   * - `trapezoidDiscount` integrates the random part of the short rate by the trapezoid rule.
   * - `zeroRate` is the continuously compounded rate, seen at `time`, for the next `tenor` years.
   * - `variance` is that of the log spot over those years. A stepped model has none.
   * - `latent` is the state of a model that `hasLatent`.
   * - `spotCum` is the spot before the cash dividend that is paid at `time`.
   */
  kind:
    | 'spot'
    | 'spotCum'
    | 'latent'
    | 'variance'
    | 'discount'
    | 'trapezoidDiscount'
    | 'shortRate'
    | 'zeroRate';
  time: number;
  asset: number;
  tenor: number;
}

/** A piece of one asset's path, between two log spots. */
export interface Bridge {
  start: Operand;
  startsToday: boolean;
  /** Before any dividend at that time. */
  end: Operand;
  /** After the dividend, if there is one. */
  fallsTo?: Operand;
  variance: Operand;
  /** The size of that, as a plain number. */
  usualVariance: number;
  years: Operand;
  /** To its start and to its end. */
  discounts(): Operand[];
  /**
   * If asked for, and the path is exactly a Brownian bridge: a standard normal that is independent of
   * every bridge's ends. A step of a scheme has none, and is taken to be short.
   */
  normal?: Operand;
}

export interface Cashflow {
  time: number;
  amount: Operand;
}

/** What a product may know of a model without simulating it. */
export interface Today {
  calendar: Calendar;
  /** Empty in a model of interest rates alone. */
  spots: readonly number[];
  /** Between these times, every forward rate, yield and volatility is constant. */
  curveTimes(): number[];
  /** Whether the model has no exact step, so that its discretizations have a `stepping`. */
  isStepped?: boolean;
  /** Whether the one asset has a further state that its future depends on, as Heston's variance is. */
  hasLatent?: boolean;
  /** The ascending times of an asset's cash dividends. */
  dividendTimes?(asset: number): number[];
  /** ∫σ² dt up to a time, where that is not random. */
  totalVariance?(time: number, asset: number): number;
}

export interface Moments {
  mean: number;
  variance: number;
}

/** The expectations from which closed forms are built. A model leaves out those that it lacks. */
export interface Analytics extends Today {
  discount(time: number): number;
  /** exp(−∫ dividendYield) of an asset. */
  yieldDiscount?(time: number, asset: number): number;
  /** E exp(−Σ r(tᵢ)·(tᵢ₊₁ − tᵢ)) from today to each of the ascending times. */
  leftRateDiscounts?(times: readonly number[]): number[];
  /** That of the log price at `time` of a bond that pays at `maturity`, where it is normal. */
  bondDeviation?(time: number, maturity: number): number;
  /** Of Σ weight·log(spot), which is normal. The weights are in the order of `Market.spots`. */
  logMoments?(times: readonly number[], weights: readonly number[]): Moments | undefined;
  /** The undiscounted value of an option on the one asset, where its log is not normal. A digital pays 1. */
  vanilla?(
    payout: 'european' | 'digital',
    right: 'call' | 'put',
    strike: number,
    time: number,
  ): number | undefined;
}

export class Market {
  /** In the order first asked for. The leaf of each carries its position here. */
  readonly observations: Observation[] = [];
  readonly warnings: Warning[] = [];
  /** Zero, but for theta: the years by which a span that is counted from today has shortened. */
  readonly elapsed: Operand = placeholder('parameter', 0);
  /** The share of each figure by which a quadrature in the payoff may miss. Error bars include it. */
  quadratureError = 0;
  readonly assets: number;
  readonly calendar: Calendar;
  private readonly spotsSeen: Map<number, Value>[] = [];
  private readonly othersSeen = new Map<string, Map<number, Value>>();

  /** @param periods Those of a policy of exercise, if the method sets them. */
  constructor(
    readonly today: Analytics,
    readonly periods?: number,
  ) {
    this.assets = today.spots.length;
    this.calendar = today.calendar;
  }

  spot(time: number, asset = 0): Operand {
    this.spotsSeen[asset] ??= new Map();
    return this.observe(this.spotsSeen[asset], { kind: 'spot', time, asset, tenor: 0 });
  }

  /** Every asset at each time: all those of the first time, then all of the second, and so on. */
  spots(times: readonly number[], path: string): Operand[] {
    checkLimit(path, times.length * this.assets, LIMITS.dimension, 'dimensions (assets × times)');
    const spots: Operand[] = [];
    for (const time of times) {
      for (let asset = 0; asset < this.assets; asset++) spots.push(this.spot(time, asset));
    }
    return spots;
  }

  /** Every spot, or the short rate where there are none. */
  statesAt(time: number): Operand[] {
    return this.assets > 0 ? this.spots([time], 'model.spot') : [this.shortRate(time)];
  }

  variance(from: number, to: number, asset = 0): Operand {
    return this.other('variance', from, to - from, asset);
  }

  /** The model must be asked for the spot at that time too. */
  latentAt(time: number): Operand[] {
    return this.today.hasLatent ? [this.other('latent', time)] : [];
  }

  spotCum(time: number, asset = 0): Operand {
    return this.other('spotCum', time, 0, asset);
  }

  /** Under a stepped model only. */
  steps(stretch: Omit<Stretch, 'kind' | 'tenor'>): Operand {
    return this.observe(new Map(), { kind: 'steps', tenor: 0, ...stretch });
  }

  shortRate(time: number): Operand {
    return this.other('shortRate', time);
  }

  zeroRate(time: number, tenor: number): Operand {
    return this.other('zeroRate', time, tenor);
  }

  trapezoidDiscount(time: number): Operand {
    return this.other('trapezoidDiscount', time);
  }

  presentValue(cashflows: readonly Cashflow[]): Operand {
    return sum(cashflows.map(({ time, amount }) => multiply(amount, this.other('discount', time))));
  }

  private other(kind: Quantity['kind'], time: number, tenor = 0, asset = 0): Value {
    const key = tenor === 0 && asset === 0 ? kind : `${kind} ${tenor} ${asset}`;
    const seen = this.othersSeen.get(key) ?? new Map<number, Value>();
    this.othersSeen.set(key, seen);
    return this.observe(seen, { kind, time, asset, tenor });
  }

  private observe(seen: Map<number, Value>, observation: Observation): Value {
    let value = seen.get(observation.time);
    if (!value) {
      value = placeholder('observation', this.observations.push(observation) - 1);
      seen.set(observation.time, value);
    }
    return value;
  }
}
