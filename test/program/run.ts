import { indices } from '../../lib/math/vectors.js';
import { evaluate } from '../../lib/paths/apply.js';
import { compile } from '../../lib/program/compile.js';
import { run } from '../cores.js';

/** Compiles the outputs and runs them on the given paths, which are row-major. */
export function runOn(outputs, rows, paths, core?) {
  const program = run(compile(outputs, rows), core);
  const identity = { rows, inputs: indices(rows), stages: [] };
  return run(evaluate(identity, program, Float64Array.from(paths), paths.length / rows), core);
}
