/**
 * Differentiation of recorded values. Greeks, payoff-aware directions and control variates all come
 * from here. These are derivatives along a path: a jump contributes nothing.
 */
import { integers } from '../math/scratch.js';
import type { Sliced } from '../math/slices.js';
import { numberOf } from './evaluate.js';
import {
  combine,
  divide,
  exp,
  less,
  linear,
  multiply,
  normalDensity,
  select,
  sum,
} from './operations.js';
import { dependenciesOf, type Operand, type Value } from './value.js';

/** Carries a change in an argument to the result, or a weight on the result back to the argument. */
type Partial = (change: Operand) => Operand;

const none: Partial = () => 0;
const times =
  (factor: Operand): Partial =>
  (change) =>
    multiply(change, factor);
/** For a factor that may be infinite or NaN on a path where the change is zero. */
const guarded =
  (factor: () => Operand): Partial =>
  (change) =>
    typeof change === 'number'
      ? change === 0
        ? 0
        : multiply(change, factor())
      : select(change, multiply(change, factor()), 0);

/** A choice and not a product, since the side that is not taken may be infinite. */
function branches(first: Operand): Partial[] {
  return [(change) => select(first, change, 0), (change) => select(first, 0, change)];
}

/** One for each argument of an operation that is not linear. */
function partialsOf(value: Value, args: readonly Operand[], result: Operand): Partial[] {
  const [a, b, condition] = args;
  switch (value.operation) {
    case 'multiply':
      return [times(b), times(a)];
    case 'divide':
      return [guarded(() => divide(1, b)), guarded(() => multiply(divide(result, b), -1))];
    case 'max':
      return branches(less(b, a));
    case 'min':
      return branches(less(a, b));
    case 'select':
      return [...branches(condition), none];
    case 'exp':
      return [times(result)];
    case 'log':
      return [guarded(() => divide(1, a))];
    case 'sqrt':
      return [guarded(() => divide(0.5, result))];
    case 'atan':
      return [times(divide(1, linear([multiply(a, a)], [1], 1)))];
    case 'normalCdf':
      return [times(normalDensity(a))];
    case 'root': {
      const growth = value.weights.map((rate) => exp(multiply(result, rate)));
      const slope = linear(
        args.map((arg, j) => multiply(arg, growth[j])),
        value.weights,
      );
      const step = divide(-1, slope);
      return growth.map((factor) => guarded(() => multiply(factor, step)));
    }
    default:
      return args.map(() => none);
  }
}

function transposed(matrix: readonly number[], columns: number): number[] {
  const rows = matrix.length / columns;
  const result = matrix.slice();
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) result[j * rows + i] = matrix[i * columns + j];
  }
  return result;
}

/** A weighted sum that grows term by term. */
interface Accumulator {
  terms: Operand[];
  weights: number[];
}

/**
 * The adjoint: the derivative of `output` in each of `values`, which are fresh from `dependenciesOf`.
 * @param passes Whether to differentiate through a value; its arguments get nothing from it if not.
 * @param numbers From `evaluateAll`, for derivatives on that one path rather than recorded ones.
 */
export function* adjoints(
  values: readonly Value[],
  output: Operand,
  passes: (value: Value) => boolean = () => true,
  numbers?: Float64Array,
): Sliced<Operand[]> {
  const totals = new Array<Operand>(values.length).fill(0);
  const pending = new Array<Accumulator | undefined>(values.length).fill(undefined);
  const parts = new Map<Value, Operand[]>();
  const here = (operand: Operand): Operand => (numbers ? numberOf(operand, numbers) : operand);
  const give = (to: Operand, term: Operand, weight: number): void => {
    if (typeof to === 'number') return;
    if (typeof term === 'number') {
      (totals[to.index] as number) += weight * term;
      return;
    }
    const accumulator = pending[to.index];
    if (accumulator) {
      accumulator.terms.push(term);
      accumulator.weights.push(weight);
    } else pending[to.index] = { terms: [term], weights: [weight] };
  };

  give(output, 1, 1);
  for (let i = values.length - 1; i >= 0; i--) {
    if (i % 1024 === 1023) yield;
    const value = values[i];
    const { operation, args, weights } = value;
    const accumulator = pending[i];
    if (accumulator)
      totals[i] = linear(accumulator.terms, accumulator.weights, totals[i] as number);
    pending[i] = undefined;
    const adjoint = totals[i];
    if (operation === 'combine') {
      const given = parts.get(value);
      if (!given) continue;
      const back = combine(given, transposed(weights, args.length));
      for (let k = 0; k < args.length; k++) give(args[k], back[k], 1);
    } else if (adjoint === 0 || args.length === 0 || !passes(value)) {
      // Nothing flows on.
    } else if (operation === 'linear') {
      for (let k = 0; k < args.length; k++) give(args[k], adjoint, weights[k]);
    } else if (operation === 'part') {
      const whole = args[0] as Value;
      const given =
        parts.get(whole) ?? new Array<Operand>(whole.weights.length / whole.args.length).fill(0);
      given[value.constant] = adjoint;
      parts.set(whole, given);
    } else {
      const partials = partialsOf(value, args.map(here), here(value));
      for (let k = 0; k < args.length; k++) {
        if (typeof args[k] !== 'number') give(args[k], partials[k](adjoint), 1);
      }
    }
  }
  return totals;
}

/** The derivative of `output` in each of the leaves `inputs`, by one backward sweep. */
export function* gradient(output: Operand, inputs: readonly Value[]): Sliced<Operand[]> {
  const values = dependenciesOf([output]);
  yield;
  const wanted = new Set(inputs);
  const leadsToInput = integers(values.length);
  for (const value of values) {
    const reaches =
      value.args.length === 0
        ? wanted.has(value)
        : value.args.some((arg) => typeof arg !== 'number' && leadsToInput[arg.index]);
    leadsToInput[value.index] = Number(reaches);
  }
  const all = yield* adjoints(values, output, (value) => leadsToInput[value.index] === 1);
  return inputs.map((input) => (values[input.index] === input ? all[input.index] : 0));
}

/** The change in each of `outputs` as the leaves change by `seeds`, by one forward sweep. */
export function tangents(
  outputs: readonly Operand[],
  seeds: ReadonlyMap<Value, Operand>,
): Operand[] {
  const changes: Operand[] = [];
  const parts = new Map<Value, Operand[]>();
  const changeOf = (operand: Operand): Operand =>
    typeof operand === 'number' ? 0 : changes[operand.index];

  const tangentOf = (value: Value): Operand => {
    const { operation, args, weights } = value;
    if (args.length === 0) return seeds.get(value) ?? 0;
    if (operation === 'part') return parts.get(args[0] as Value)?.[value.constant] ?? 0;
    if (args.every((arg) => changeOf(arg) === 0)) return 0;
    const inner = args.map(changeOf);
    if (operation === 'linear') return linear(inner, weights);
    if (operation !== 'combine')
      return sum(partialsOf(value, args, value).map((partial, k) => partial(inner[k])));
    parts.set(value, combine(inner, weights));
    return 0;
  };

  for (const value of dependenciesOf(outputs)) changes.push(tangentOf(value));
  return outputs.map(changeOf);
}
