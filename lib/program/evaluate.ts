import { doubles } from '../math/scratch.js';
import { ELEMENTWISE, root } from './operations.js';
import type { Elementwise, Operand, Value } from './value.js';

/** What an operand came to in `evaluateAll`. */
export function numberOf(operand: Operand, numbers: Float64Array): number {
  return typeof operand === 'number' ? operand : numbers[operand.index];
}

function weightedSum(
  args: readonly Operand[],
  weights: readonly number[],
  from: number,
  numbers: Float64Array,
): number {
  let total = 0;
  for (let i = 0; i < args.length; i++) total += weights[from + i] * numberOf(args[i], numbers);
  return total;
}

function evaluateOne({ operation, args, weights, constant }: Value, numbers: Float64Array): number {
  switch (operation) {
    case 'linear':
      return constant + weightedSum(args, weights, 0, numbers);
    case 'part': {
      const whole = args[0] as Value;
      return weightedSum(whole.args, whole.weights, constant * whole.args.length, numbers);
    }
    case 'root':
      return root(
        args.map((arg) => numberOf(arg, numbers)),
        weights,
        constant,
      ) as number;
    case 'path':
    case 'parameter':
    case 'observation':
    case 'combine':
      return 0;
    default: {
      const b = numberOf(args[1] ?? 0, numbers);
      const c = numberOf(args[2] ?? 0, numbers);
      return ELEMENTWISE[operation satisfies Elementwise](
        numberOf(args[0], numbers),
        b,
        c,
      ) as number;
    }
  }
}

/**
 * Every one of `values`, fresh from `dependenciesOf`, on one path. Planning uses it where compiling
 * would cost more than it saves.
 * @param given Fixes any value; `numbers` holds those before it. Other leaves are zero.
 */
export function evaluateAll(
  values: readonly Value[],
  given?: (value: Value, numbers: Float64Array) => number | undefined,
): Float64Array {
  const numbers = doubles(values.length);
  for (let i = 0; i < values.length; i++) {
    numbers[i] = given?.(values[i], numbers) ?? evaluateOne(values[i], numbers);
  }
  return numbers;
}
