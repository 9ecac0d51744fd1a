/** How each value of a payoff depends on the path, and on the normal t that is to be integrated out. */
import { doubles, integers } from '../../math/scratch.js';
import { evaluateAll, numberOf } from '../../program/evaluate.js';
import { linear, multiply } from '../../program/operations.js';
import type { Operand, Value } from '../../program/value.js';

export class Dependence {
  /** Each value on the central path, at today's parameters. */
  protected readonly centres: Float64Array;
  /** The derivative in t of each value that is linear in the path, and that number today. */
  protected readonly rates: (Operand | undefined)[] = [];
  protected readonly ratesNow: Float64Array;
  /** Whether each value depends on the path, and not on parameters alone. */
  private readonly random: Int32Array;
  /** Whether each value is always 0 or 1. */
  private readonly logical: Int32Array;

  /** @param values Fresh from `dependenciesOf`. */
  constructor(values: readonly Value[], loading: Float64Array, parameters: readonly number[]) {
    this.centres = evaluateAll(values, (value) =>
      value.operation === 'parameter' ? parameters[value.constant] : undefined,
    );
    this.random = integers(values.length);
    this.logical = integers(values.length);
    this.ratesNow = doubles(values.length);
    for (const value of values) {
      this.random[value.index] = Number(
        value.operation === 'path' || value.args.some((arg) => this.isRandom(arg)),
      );
      this.logical[value.index] = Number(this.isLogical(value));
      this.rates.push(this.rateOf(value, loading));
    }
  }

  protected isRandom(x: Operand): x is Value {
    return typeof x !== 'number' && this.random[x.index] === 1;
  }

  protected centre(x: Operand): number {
    return numberOf(x, this.centres);
  }

  private rateOf(value: Value, loading: Float64Array): Operand | undefined {
    const { operation, args, weights, index } = value;
    if (!this.random[index]) return 0;
    if (operation === 'path') {
      this.ratesNow[index] = loading[value.constant];
      return loading[value.constant];
    }
    if (operation === 'linear') {
      const rates: Operand[] = [];
      for (let i = 0; i < args.length; i++) {
        const rate = this.rates[(args[i] as Value).index];
        if (rate === undefined) return undefined;
        rates.push(rate);
        this.ratesNow[index] += weights[i] * this.ratesNow[(args[i] as Value).index];
      }
      return linear(rates, weights);
    }
    const [fixed, x] = this.isRandom(args[0]) ? [args[1], args[0]] : args;
    if (operation !== 'multiply' || this.isRandom(fixed)) return undefined;
    const rate = this.rates[(x as Value).index];
    this.ratesNow[index] = this.centre(fixed) * this.ratesNow[(x as Value).index];
    return rate === undefined ? undefined : multiply(fixed, rate);
  }

  protected isZeroOrOne(x: Operand): boolean {
    return typeof x === 'number' ? x === 0 || x === 1 : this.logical[x.index] === 1;
  }

  private isLogical({ operation, args, weights, constant }: Value): boolean {
    if (operation === 'less') return true;
    const isNegation =
      operation === 'linear' && args.length === 1 && constant === 1 && weights[0] === -1;
    const keeps =
      isNegation || operation === 'multiply' || operation === 'max' || operation === 'min';
    return keeps && args.every((arg) => this.isZeroOrOne(arg));
  }
}
