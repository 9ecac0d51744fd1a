/** Where a Greek has two estimators, a pilot says which has the smaller total error. */
import type { Computation } from '../../core/computation.js';
import { compile } from '../../program/compile.js';
import type { Operand } from '../../program/value.js';
import { planSequence } from '../../sequences/index.js';
import { audit } from '../audit.js';
import { type Pilot, STREAMS } from '../directions/pilot.js';
import { type Figure, meanAndError, plainFigure } from '../figures.js';
import { Reader } from '../readings.js';
import { sumsOf } from '../simulate.js';
import type { Candidate } from './candidates.js';
import { bestRung } from './differences.js';

const [REPLICATES, POINTS] = [16, 64];
/** A ladder's error falls more slowly than an unbiased estimator's, so it must lead by this much. */
const LADDER_HANDICAP = 1.4;

/** The figure of a candidate, whose operands are entered in `outputs`. */
export function enter(key: string, { operands }: Candidate, outputs: Map<string, Operand>): Figure {
  const figure =
    operands.length === 1
      ? plainFigure(key)
      : { key, outputs: operands.map((_, k) => `${key} rung ${k}`), read: bestRung };
  for (const [k, output] of figure.outputs.entries()) outputs.set(output, operands[k]);
  return figure;
}

/**
 * The position of the best candidate in each field.
 * @param fields For each figure, its candidates at today's inputs.
 */
export function* chooseAmong(pilot: Pilot, fields: readonly Candidate[][]): Computation<number[]> {
  const outputs = new Map<string, Operand>();
  const entries = fields.map((field, i) =>
    field.length > 1 ? field.map((one, k) => enter(`${i} ${k}`, one, outputs)) : [],
  );
  if (outputs.size === 0) return fields.map(() => 0);
  const { seed } = pilot;
  const path = yield* pilot.bridge();
  const program = yield* compile([...outputs.values()], path.rows);
  const { plan: sequence } = yield* planSequence(
    { sequence: 'sobol', randomization: 'owen', seed },
    { dimension: path.inputs.length, path: 'product', stream: STREAMS.choosing },
  );
  const plan = { sequence, path, program, antithetic: false };
  const findings = yield* audit({ ...plan, gentle: [] }, seed, STREAMS.fitting);
  const reader = new Reader(outputs.keys(), findings, () => false);
  const sums = yield* sumsOf(plan, REPLICATES, POINTS);
  return entries.map((figures) => {
    const errors = figures.map((figure) => {
      const [, error] = meanAndError(reader.read(figure, sums));
      return Number.isNaN(error)
        ? Infinity
        : error * (figure.outputs.length > 1 ? LADDER_HANDICAP : 1);
    });
    return Math.max(errors.indexOf(Math.min(...errors)), 0);
  });
}
