/** Whether a payoff's jumps move with a parameter, which a derivative along the path would miss. */
import { atOnce } from '../../math/slices.js';
import { adjoints, tangents } from '../../program/derivatives.js';
import { evaluateAll, numberOf } from '../../program/evaluate.js';
import { linear, subtract } from '../../program/operations.js';
import { dependenciesOf, type Operand, type Value } from '../../program/value.js';

const FIXED = 0;
const GAUSSIAN = 1;
const NONLINEAR = 2;

function classify(values: readonly Value[]): Uint8Array {
  const classes = new Uint8Array(values.length);
  for (const { operation, args, index } of values) {
    let total = 0;
    let most = operation === 'path' ? GAUSSIAN : FIXED;
    for (const arg of args) {
      const kind = typeof arg === 'number' ? FIXED : classes[arg.index];
      total += kind;
      most = Math.max(most, kind);
    }
    const isLinear =
      operation === 'linear' ||
      operation === 'path' ||
      (operation === 'multiply' && total === GAUSSIAN);
    classes[index] = most === FIXED || isLinear ? most : NONLINEAR;
  }
  return classes;
}

/** Unrelated numbers of size one, so that nothing cancels by accident. */
const generic = (i: number): number => Math.sin(1 + (i + 1) ** 2) + 0.1;

/**
 * The jumps of a payoff stay put when everything that they read stays put. What they read is linear
 * in the path, so one generic combination of it, on one generic path, decides for all paths.
 */
export class Jumps {
  private readonly witness: Operand;

  constructor(
    payoff: Operand,
    private readonly parameters: readonly number[],
  ) {
    const all = dependenciesOf([payoff]);
    const comparisons = all.filter(({ operation }) => operation === 'less');
    const random = classify(comparisons.length > 0 ? all : []);
    const jumps = comparisons.filter(({ index }) => random[index] !== FIXED);
    const gaps = jumps.map(({ args }) => subtract(args[1], args[0]));
    const values = dependenciesOf(gaps);
    const classes = classify(values);
    const read = new Set<Operand>(gaps);
    for (const value of values)
      if (classes[value.index] === NONLINEAR) for (const arg of value.args) read.add(arg);
    const inputs = [...read].filter((x) => typeof x !== 'number' && classes[x.index] !== NONLINEAR);
    this.witness = linear(
      inputs,
      inputs.map((_, i) => 2 + generic(i)),
    );
  }

  private onGenericPath(values: readonly Value[]): Float64Array {
    return evaluateAll(values, ({ operation, constant }) =>
      operation === 'parameter'
        ? this.parameters[constant]
        : operation === 'path'
          ? generic(constant)
          : undefined,
    );
  }

  /** How fast they move with each parameter while the path is held: zero where they do not. */
  speeds(leaves: readonly Value[]): number[] {
    const values = dependenciesOf([this.witness]);
    const slopes = atOnce(adjoints(values, this.witness, undefined, this.onGenericPath(values)));
    return leaves.map((leaf) => {
      const speed = values[leaf.index] === leaf ? Math.abs(slopes[leaf.index] as number) : 0;
      return speed * Math.max(1, this.parameters[leaf.constant]) < 1e-11 ? 0 : speed;
    });
  }

  /** How fast they move as the leaves change by `seeds`. */
  speedAlong(seeds: ReadonlyMap<Value, Operand>): number {
    const [change] = tangents([this.witness], seeds);
    return Math.abs(numberOf(change, this.onGenericPath(dependenciesOf([change]))));
  }
}
