/** Errors that the spread of the replicates cannot show. */
import type { Computation } from '../core/computation.js';
import type { PathMap, Plan } from '../core/plan.js';
import { CODE_WIDTH, Opcode, type Program } from '../core/program.js';
import type { Warning } from '../errors.js';
import { evaluate } from '../paths/apply.js';
import { simulate } from './simulate.js';

const GRID = 1024;
const REACH = 6;

/**
 * Each output's largest jump, for an integrand of one dimension. Such a jump lies in a single
 * stratum, so a replicate's mean takes one of two values, and often all take the same one.
 */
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

const NOTABLE_SHARE = 1e-4;

/** An unrandomized sequence starts in a corner of the cube: a path with every normal near −6. */
export function* firstPointWarnings(
  plan: Plan,
  value: number,
  points: number,
): Computation<Warning[]> {
  const totals = new Float64Array(2 * plan.program.outputs.length);
  yield* simulate(plan, totals, 0, 1);
  const pull = (totals[0] / (plan.antithetic ? 2 : 1) - value) / points;
  if (!(Math.abs(pull) > NOTABLE_SHARE * Math.abs(value))) return [];
  const message = `the first point of an unrandomized sequence is an extreme path, which alone moves the value by ${pull.toPrecision(2)}; use a randomization`;
  return [{ code: 'extreme-first-point', message }];
}
