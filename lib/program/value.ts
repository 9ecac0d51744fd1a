/** The graph in which a payoff is recorded. */
import { checkLimit, QuasipathError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { integers } from '../math/scratch.js';

export type Leaf = 'path' | 'observation' | 'parameter';
export type Elementwise =
  | 'multiply'
  | 'divide'
  | 'max'
  | 'min'
  | 'less'
  | 'select'
  | 'exp'
  | 'log'
  | 'sqrt'
  | 'atan'
  | 'normalCdf';

/**
 * - A leaf is row number `constant` of the Gaussian path, or the observation or parameter of that
 *   number.
 * - `linear` is constant + Σ weights[i]·args[i], and its arguments are never plain numbers.
 * - `combine` is the matrix `weights` times its arguments, and `part` is its row number `constant`.
 * - `root` is the t in [−constant, constant] at which Σ args[i]·exp(weights[i]·t) rises through zero.
 */
export type Operation = Leaf | Elementwise | 'linear' | 'combine' | 'part' | 'root';

/** Whatever is the same on every path stays a plain number. */
export type Operand = Value | number;

const NONE: readonly never[] = [];
let lastId = 0;

/** A quantity that differs from path to path. It is immutable, but for `index` and `visit`. */
export class Value {
  /** Grows with each value made, so a value's id exceeds its arguments'. */
  readonly id = ++lastId;
  /** The last step of the path on which the value depends. */
  readonly step: number;
  /** The value's position in the most recent `dependenciesOf` that reached it. */
  index = -1;
  visit = 0;

  constructor(
    readonly operation: Operation,
    readonly args: readonly Operand[] = NONE,
    readonly constant = 0,
    readonly weights: readonly number[] = NONE,
    step = 0,
  ) {
    let last = step;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg !== 'number' && arg.step > last) last = arg.step;
    }
    this.step = last;
  }

  [Symbol.toPrimitive](): never {
    throw new QuasipathError(
      'invalid-value',
      '',
      'a recorded value differs from path to path, so JavaScript operators and Math functions cannot use it: use add, subtract, multiply, max, less, select and the like',
    );
  }
}

/** Row `row` of the Gaussian path, which belongs to its time step `step`. */
export function pathValue(row: number, step: number): Value {
  return new Value('path', NONE, row, NONE, step);
}

let lastVisit = 0;

/**
 * The values that `roots` depend on, themselves included, in the order they were made. Each one's
 * `index` is its position, until another call reaches it.
 */
export function dependenciesOf(roots: readonly Operand[]): Value[] {
  const visit = ++lastVisit;
  const values: Value[] = [];
  const reach = (operands: readonly Operand[]): void => {
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i];
      if (typeof operand === 'number' || operand.visit === visit) continue;
      operand.visit = visit;
      values.push(operand);
    }
  };
  reach(roots);
  for (let i = 0; i < values.length; i++) reach(values[i].args);
  checkLimit('product', values.length, LIMITS.operations, 'operations, those of Greeks included');
  return inOrderMade(values);
}

/** Ids are usually dense, and then placing each by its id is several times faster than a sort. */
function inOrderMade(values: Value[]): Value[] {
  let least = lastId;
  let most = 0;
  for (let i = 0; i < values.length; i++) {
    least = Math.min(least, values[i].id);
    most = Math.max(most, values[i].id);
  }
  let ordered: Value[];
  if (values.length > 0 && most - least < 32 * values.length) {
    const places = integers(most - least + 1);
    for (let i = 0; i < values.length; i++) places[values[i].id - least] = i + 1;
    ordered = values.slice();
    for (let i = 0, at = 0; i < places.length; i++)
      if (places[i] > 0) ordered[at++] = values[places[i] - 1];
  } else {
    ordered = values.sort((a, b) => a.id - b.id);
  }
  for (let i = 0; i < ordered.length; i++) ordered[i].index = i;
  return ordered;
}
