/** What each operation of a recorded payoff computes. */
import {
  atan,
  divide,
  exp,
  less,
  log,
  max,
  min,
  multiply,
  normalCdf,
  select,
  sqrt,
  subtract,
  sum,
} from '../../program/operations.js';
import type { Operand } from '../../program/value.js';
import type { OperationNode } from './format.js';

const not = (condition: Operand): Operand => subtract(1, condition);
const product = (factors: readonly Operand[]): Operand => factors.reduce(multiply);

export const MEANING: Record<OperationNode['type'], (args: readonly Operand[]) => Operand> = {
  add: sum,
  subtract: ([a, b]) => subtract(a, b),
  multiply: product,
  divide: ([a, b]) => divide(a, b),
  max: (args) => args.reduce(max),
  min: (args) => args.reduce(min),
  exp: ([x]) => exp(x),
  log: ([x]) => log(x),
  sqrt: ([x]) => sqrt(x),
  atan: ([x]) => atan(x),
  normalCdf: ([x]) => normalCdf(x),
  less: ([a, b]) => less(a, b),
  and: product,
  or: (conditions) => not(product(conditions.map(not))),
  not: ([condition]) => not(condition),
  select: ([condition, yes, no]) => select(condition, yes, no),
};
