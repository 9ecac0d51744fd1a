/** Arithmetic on operands. Each function computes at once what it can, and records the rest. */
import { normalCdf as cdf } from '../math/normal.js';
import { risingRoot } from '../math/root.js';
import { type Elementwise, type Operand, Value } from './value.js';

/** Whether a value is intercept + slope·x for one other value x. */
export function isAffine(value: Value): boolean {
  return value.operation === 'linear' && value.args.length === 1;
}

/** constant + Σ weights[i]·terms[i] */
export function linear(
  terms: readonly Operand[],
  weights: ArrayLike<number>,
  constant = 0,
): Operand {
  // An array that grows by pushing starts with room for 17, which would double a graph's memory.
  const args = new Array<Value>(terms.length);
  const kept = new Array<number>(terms.length);
  let count = 0;
  let offset = constant;
  for (let i = 0; i < terms.length; i++) {
    let term = terms[i];
    let weight = weights[i];
    if (weight === 0) continue;
    if (typeof term === 'number') {
      offset += weight * term;
      continue;
    }
    if (isAffine(term)) {
      offset += weight * term.constant;
      weight *= term.weights[0];
      term = term.args[0] as Value;
    }
    // x − x must vanish: a return measured from today's spot does not depend on that spot.
    if (count > 0 && term === args[count - 1]) {
      weight += kept[--count];
      if (weight === 0) continue;
    }
    args[count] = term;
    kept[count++] = weight;
  }
  if (count === 0) return offset;
  if (count === 1) return affine(args[0], kept[0], offset);
  if (count === terms.length) return new Value('linear', args, offset, kept);
  return new Value('linear', args.slice(0, count), offset, kept.slice(0, count));
}

/** intercept + slope·x. It is `linear` for one term, which most sums have. */
function affine(x: Value, slope: number, intercept: number): Operand {
  if (slope === 0) return intercept;
  if (slope === 1 && intercept === 0) return x;
  if (isAffine(x))
    return affine(x.args[0] as Value, slope * x.weights[0], intercept + slope * x.constant);
  return new Value('linear', [x], intercept, [slope]);
}

export function add(a: Operand, b: Operand): Operand {
  if (typeof a === 'number') return typeof b === 'number' ? a + b : affine(b, 1, a);
  return typeof b === 'number' ? affine(a, 1, b) : linear([a, b], [1, 1]);
}

export function subtract(a: Operand, b: Operand): Operand {
  if (typeof a === 'number') return typeof b === 'number' ? a - b : affine(b, -1, a);
  return typeof b === 'number' ? affine(a, 1, -b) : linear([a, b], [1, -1]);
}

export function sum(terms: readonly Operand[]): Operand {
  return linear(terms, new Array<number>(terms.length).fill(1));
}

export function mean(terms: readonly Operand[]): Operand {
  return divide(sum(terms), terms.length);
}

export function multiply(a: Operand, b: Operand): Operand {
  if (typeof a === 'number') return typeof b === 'number' ? a * b : affine(b, a, 0);
  return typeof b === 'number' ? affine(a, b, 0) : new Value('multiply', [a, b]);
}

/** c·exp(x) as [c, x]; otherwise undefined. */
export function asExponential(value: Value): [scale: number, exponent: Value] | undefined {
  const scaled = isAffine(value) && value.constant === 0;
  const inner = scaled ? (value.args[0] as Value) : value;
  if (inner.operation !== 'exp') return undefined;
  return [scaled ? value.weights[0] : 1, inner.args[0] as Value];
}

export function divide(a: Operand, b: Operand): Operand {
  if (typeof b === 'number') return typeof a === 'number' ? a / b : affine(a, 1 / b, 0);
  if (a === 0) return 0;
  const top = typeof a === 'number' ? ([a, 0] as const) : asExponential(a);
  const bottom = asExponential(b);
  if (top && bottom) return multiply(top[0] / bottom[0], exp(subtract(top[1], bottom[1])));
  return new Value('divide', [a, b]);
}

export function max(a: Operand, b: Operand): Operand {
  return typeof a === 'number' && typeof b === 'number' ? Math.max(a, b) : new Value('max', [a, b]);
}

export function min(a: Operand, b: Operand): Operand {
  return typeof a === 'number' && typeof b === 'number' ? Math.min(a, b) : new Value('min', [a, b]);
}

/** 1 where a < b, and otherwise 0. */
export function less(a: Operand, b: Operand): Operand {
  if (typeof a !== 'number' || typeof b !== 'number') return new Value('less', [a, b]);
  return a < b ? 1 : a >= b ? 0 : Number.NaN;
}

/** `yes` where the condition is not zero. */
export function select(condition: Operand, yes: Operand, no: Operand): Operand {
  if (typeof condition === 'number')
    return condition === 0 ? no : Number.isNaN(condition) ? condition : yes;
  return yes === no ? yes : new Value('select', [yes, no, condition]);
}

export function exp(x: Operand): Operand {
  return typeof x === 'number' ? Math.exp(x) : new Value('exp', [x]);
}

export function log(x: Operand): Operand {
  if (typeof x === 'number') return Math.log(x);
  const exponential = asExponential(x);
  if (exponential && exponential[0] > 0) return add(exponential[1], Math.log(exponential[0]));
  return new Value('log', [x]);
}

export function sqrt(x: Operand): Operand {
  return typeof x === 'number' ? Math.sqrt(x) : new Value('sqrt', [x]);
}

export function atan(x: Operand): Operand {
  return typeof x === 'number' ? Math.atan(x) : new Value('atan', [x]);
}

export function normalCdf(x: Operand): Operand {
  return typeof x === 'number' ? cdf(x) : new Value('normalCdf', [x]);
}

export function normalDensity(x: Operand): Operand {
  return multiply(exp(multiply(multiply(x, x), -0.5)), 1 / Math.sqrt(2 * Math.PI));
}

/** Several linear combinations of the same terms at once. `matrix` has a row for each. */
export function combine(terms: readonly Operand[], matrix: readonly number[]): Operand[] {
  const results = matrix.length / terms.length;
  if (results === 1 || terms.every((term) => typeof term === 'number')) {
    return Array.from({ length: results }, (_, i) =>
      linear(terms, matrix.slice(i * terms.length, (i + 1) * terms.length)),
    );
  }
  const whole = new Value('combine', terms, 0, matrix);
  return Array.from({ length: results }, (_, i) => new Value('part', [whole], i));
}

/** The t in [−bound, bound] at which Σ terms[i]·exp(rates[i]·t) rises through zero. */
export function root(terms: readonly Operand[], rates: readonly number[], bound: number): Operand {
  if (terms.every((term) => typeof term === 'number')) return risingRoot(terms, rates, bound);
  return new Value('root', terms, bound, rates);
}

/** Each elementwise operation, on arguments in the order that a Value holds them. */
export const ELEMENTWISE: Record<Elementwise, (a: Operand, b: Operand, c: Operand) => Operand> = {
  multiply,
  divide,
  max,
  min,
  less,
  select: (yes, no, condition) => select(condition, yes, no),
  exp,
  log,
  sqrt,
  atan,
  normalCdf,
};
