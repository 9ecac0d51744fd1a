/** The order in which a program computes its values, chosen so that few are alive at once. */
import { integers } from '../math/scratch.js';
import { isAffine } from './operations.js';
import { dependenciesOf, type Operand, type Value } from './value.js';

export interface Schedule {
  /** By time step, so that a payoff streams along its path. Each one's `index` is its position. */
  values: Value[];
  /** How many instructions or outputs read each value. An affine value passes its readers on. */
  readers: Int32Array;
}

/** The value that an operand's register holds: itself, or the x of intercept + slope·x. */
export function underlying(value: Value): Value {
  return isAffine(value) ? (value.args[0] as Value) : value;
}

function byStep(values: Value[]): Value[] {
  let last = 0;
  for (let i = 0; i < values.length; i++) last = Math.max(last, values[i].step);
  const starts = integers(last + 2);
  for (let i = 0; i < values.length; i++) starts[values[i].step + 1]++;
  for (let step = 1; step <= last; step++) starts[step] += starts[step - 1];
  const sorted = values.slice();
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    value.index = starts[value.step]++;
    sorted[value.index] = value;
  }
  return sorted;
}

export function schedule(outputs: readonly Operand[]): Schedule {
  const values = byStep(dependenciesOf(outputs));
  const readers = integers(values.length);
  const read = (operands: readonly Operand[]): void => {
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i];
      if (typeof operand !== 'number') readers[underlying(operand).index]++;
    }
  };
  read(outputs);
  for (let i = 0; i < values.length; i++) if (!isAffine(values[i])) read(values[i].args);
  return { values, readers };
}
