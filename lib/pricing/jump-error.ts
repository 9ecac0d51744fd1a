/**
 * A jump in a one-dimensional integrand lies in a single stratum, so a replicate's mean takes one of
 * two values. Often all the replicates take the same one, and their spread then hides the error.
 */
import type { Computation } from '../core/computation.js';
import type { PathMap } from '../core/plan.js';
import { CODE_WIDTH, Opcode, type Program } from '../core/program.js';
import { evaluate } from '../paths/apply.js';

const GRID = 1024;
const REACH = 6;

/** Each output's largest jump; none unless the integrand has one dimension and a comparison. */
export function* largestJumps(path: PathMap, program: Program): Computation<number[]> {
  const compares = (code: number, at: number): boolean =>
    code === Opcode.less && at % CODE_WIDTH === 0;
  if (path.inputs.length !== 1 || !program.code.some(compares)) return [];
  const normals = new Float64Array(GRID);
  for (let i = 0; i < GRID; i++) normals[i] = REACH * ((2 * i + 1) / GRID - 1);
  const values = yield* evaluate(path, program, normals, GRID);
  const outputs = program.outputs.length;
  const jumps = new Array<number>(outputs).fill(0);
  const bend = (at: number): number => values[at - outputs] - 2 * values[at] + values[at + outputs];
  // Neighbouring second differences have opposite signs at a jump, but not at a kink or on a curve.
  for (let at = 2 * outputs; at < values.length - outputs; at++) {
    const before = bend(at - outputs);
    const after = bend(at);
    const size = Math.min(Math.abs(before), Math.abs(after));
    if (before * after < 0 && size < Infinity && size > jumps[at % outputs])
      jumps[at % outputs] = size;
  }
  return jumps;
}

/**
 * The least standard error beside a jump. When n replicates agree, the chance of the other value is
 * below 3/n with 95% confidence, and a half-width is about two standard errors.
 */
export function errorBeside(jump: number, samples: number): number {
  return (1.5 * jump) / samples;
}
