/** What a product sees of the market while its payoff is recorded. It knows no model. */
import { checkLimit } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Calendar } from '../math/time.js';
import { type Operand, Value } from './value.js';

/** Something that a model supplies on each path. */
export interface Observation {
  /** `discount` is today's value of one unit paid at `time`, along the path. */
  kind: 'spot' | 'discount';
  time: number;
  asset: number;
}

export interface Cashflow {
  time: number;
  amount: Operand;
}

export class Market {
  /** In the order first asked for. The leaf of each carries its position here. */
  readonly observations: Observation[] = [];
  private readonly spotsSeen: Map<number, Value>[] = [];
  private readonly discountsSeen = new Map<number, Value>();

  constructor(
    readonly assets: number,
    readonly calendar: Calendar,
  ) {}

  spot(time: number, asset = 0): Operand {
    this.spotsSeen[asset] ??= new Map();
    return this.observe(this.spotsSeen[asset], { kind: 'spot', time, asset });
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

  discount(time: number): Operand {
    return this.observe(this.discountsSeen, { kind: 'discount', time, asset: 0 });
  }

  private observe(seen: Map<number, Value>, observation: Observation): Value {
    let value = seen.get(observation.time);
    if (!value) {
      value = new Value('observation', undefined, this.observations.push(observation) - 1);
      seen.set(observation.time, value);
    }
    return value;
  }
}
