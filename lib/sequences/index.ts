/** The point sets by name, and the randomizations that suit each. */
import * as z from 'zod/mini';
import type { Computation } from '../core/computation.js';
import type { SequencePlan } from '../core/sequence-plan.js';
import { checkLimit, invalid, type Warning } from '../errors.js';
import { LIMITS } from '../limits.js';
import { oneOf, whole } from '../schema.js';
import { SOBOL_DIMENSIONS, sobolDirections } from './sobol.js';

/** The fields of a request that choose the points. */
export const sequenceFields = {
  sequence: z.optional(oneOf(['sobol', 'random'])),
  randomization: z.optional(oneOf(['owen', 'linear', 'digital-shift', 'none'])),
  seed: z.optional(whole(0, Number.MAX_SAFE_INTEGER)),
};

export type SequenceRequest = z.output<z.ZodMiniObject<typeof sequenceFields>>;
export type SequenceChoice = Required<SequenceRequest>;

/** The best comes first. */
const RANDOMIZATIONS: Record<SequenceChoice['sequence'], SequenceChoice['randomization'][]> = {
  sobol: ['owen', 'linear', 'digital-shift', 'none'],
  random: ['none'],
};

const DEFAULT_SEED = 1;

/** @param prefix What stands before the fields' names in an error's path, such as `method.`. */
export function resolveSequence(request: SequenceRequest, prefix: string): SequenceChoice {
  const { sequence = 'sobol', seed = DEFAULT_SEED } = request;
  const suitable = RANDOMIZATIONS[sequence];
  const { randomization = suitable[0] } = request;
  if (!suitable.includes(randomization)) {
    const expected = `one of ${suitable.join(', ')} with the sequence ${sequence}`;
    throw invalid(`${prefix}randomization`, expected, randomization);
  }
  return { sequence, randomization, seed };
}

/** Whether replicates differ, and so give an error bar. */
export function isRandomized({ sequence, randomization }: SequenceChoice): boolean {
  return sequence === 'random' || randomization !== 'none';
}

/** A sequence made ready for one dimension. */
export interface PointSet {
  plan: SequencePlan;
  /** The factor by which a balanced number of points grows. */
  base: number;
  /** What a user should know about using this many points. */
  warnings(points: number): Warning[];
}

function imbalance(points: number): Warning[] {
  const below = 2 ** Math.floor(Math.log2(points));
  if (below === points) return [];
  const message = `${points} points is no power of two, so they are less evenly spread; ${below} or ${2 * below} may be more accurate`;
  return [{ code: 'unbalanced-points', message }];
}

/** What a sequence is wanted for. */
export interface SequenceUse {
  dimension: number;
  /** The field that set the dimension. */
  path: string;
  /** The points of a replicate, where that is known beforehand. */
  points?: number;
  /** Zero for the points that give a result. Other streams are independent of those, for pilots. */
  stream?: number;
}

export function* planSequence(choice: SequenceChoice, use: SequenceUse): Computation<PointSet> {
  const { dimension, path, stream = 0 } = use;
  const { sequence, randomization, seed } = choice;
  const sobol = sequence === 'sobol';
  checkLimit(path, dimension, sobol ? SOBOL_DIMENSIONS : LIMITS.dimension, 'dimensions');
  const plan: SequencePlan = {
    kind: sequence,
    randomization,
    dimension,
    // A seed has 53 bits, which leaves 11 for the stream.
    key: Uint32Array.of(seed, Math.floor(seed / 2 ** 32) | (stream << 21)),
    centred: true,
    table: sobol ? yield* sobolDirections(dimension) : new Uint32Array(),
  };
  return { plan, base: 2, warnings: sobol ? imbalance : () => [] };
}
