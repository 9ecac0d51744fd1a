import { combine, ELEMENTWISE, linear, root } from './operations.js';
import { dependenciesOf, type Elementwise, type Operand, type Value } from './value.js';

/**
 * Rebuilds `roots` with some values replaced, simplifying on the way. `replace` sees each value
 * once, after its arguments, and returns undefined to keep it; `rebuilt` gives what an earlier one
 * became. It must not walk the graph itself.
 */
export function substitute(
  roots: readonly Operand[],
  replace: (value: Value, rebuilt: (operand: Operand) => Operand) => Operand | undefined,
): Operand[] {
  const values = dependenciesOf(roots);
  const results: Operand[] = [];
  const parts = new Map<Value, Operand[]>();
  const rebuilt = (operand: Operand): Operand =>
    typeof operand === 'number' ? operand : results[operand.index];

  const rebuild = (value: Value): Operand => {
    if (value.operation === 'part')
      return parts.get(value.args[0] as Value)?.[value.constant] ?? value;
    if (value.args.every((arg) => rebuilt(arg) === arg)) return value;
    const args = value.args.map(rebuilt);
    switch (value.operation) {
      case 'linear':
        return linear(args, value.weights, value.constant);
      case 'root':
        return root(args, value.weights, value.constant);
      case 'combine':
        parts.set(value, combine(args, value.weights));
        return value;
      default:
        return ELEMENTWISE[value.operation as Elementwise](args[0], args[1], args[2]);
    }
  };

  for (const value of values) results.push(replace(value, rebuilt) ?? rebuild(value));
  return roots.map(rebuilt);
}

/** `roots` with each row of the path replaced. */
export function substitutePath(
  roots: readonly Operand[],
  row: (leaf: Value) => Operand,
): Operand[] {
  return substitute(roots, (value) => (value.operation === 'path' ? row(value) : undefined));
}
