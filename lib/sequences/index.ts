/** From the choice of a point set to the plan that a core follows. */
import type { Computation } from '../core/computation.js';
import type { SequencePlan } from '../core/sequence-plan.js';
import { checkLimit, type Warning } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { SequenceChoice } from './choice.js';
import { defaultVector, LATTICE_DIMENSIONS } from './lattice.js';
import { faureBase, PRIME_DIMENSIONS, primes } from './primes.js';
import { SOBOL_DIMENSIONS, sobolDirections } from './sobol.js';
import { powerAtMost, warningsAbout } from './warnings.js';

export {
  isRandomized,
  resolveSequence,
  type SequenceChoice,
  type SequenceRequest,
  sequenceFields,
} from './choice.js';

/** A sequence made ready for one dimension. */
export interface PointSet {
  plan: SequencePlan;
  /** The factor by which a balanced number of points grows. */
  base: number;
  /** What a user should know about using this many points. */
  warnings(points: number): Warning[];
}

/** What a sequence is wanted for. */
export interface SequenceUse {
  dimension: number;
  /** The field that set the dimension. */
  path: string;
  /** The points of a replicate, where that is known beforehand. No more may then be taken. */
  points?: number;
  /** Zero for the points that give a result. Other streams are independent of those, for pilots. */
  stream?: number;
}

/** Past its own dimensions, a sequence is padded by Latin supercube sampling. */
const OWN_DIMENSIONS: Record<SequencePlan['kind'], number> = {
  sobol: SOBOL_DIMENSIONS,
  lattice: LATTICE_DIMENSIONS,
  faure: PRIME_DIMENSIONS,
  'generalized-faure': PRIME_DIMENSIONS,
  halton: PRIME_DIMENSIONS,
  'latin-hypercube': 1,
  random: LIMITS.dimension,
};

function* tableOf(choice: SequenceChoice, group: number): Computation<Uint32Array> {
  switch (choice.sequence) {
    case 'sobol':
      return yield* sobolDirections(group);
    case 'lattice':
      return new Uint32Array((choice.generatingVector ?? defaultVector()).slice(0, group));
    case 'faure':
    case 'generalized-faure':
      return new Uint32Array(group).fill(faureBase(group));
    case 'halton':
      return primes().subarray(0, group);
    default:
      return new Uint32Array();
  }
}

export function* planSequence(choice: SequenceChoice, use: SequenceUse): Computation<PointSet> {
  const { dimension, path, points = 1, stream = 0 } = use;
  const { sequence, randomization, seed, generatingVector, tent } = choice;
  checkLimit(path, dimension, LIMITS.dimension, 'dimensions');
  const own = generatingVector?.length ?? OWN_DIMENSIONS[sequence];
  const group = Math.min(dimension, own, choice.supercube ?? own);
  const base = sequence.endsWith('faure') ? faureBase(group) : 2;
  const latin = sequence === 'latin-hypercube';
  // A power of the base takes the nested design, as the tolerance loop does, so the two agree.
  const sized = (latin || choice.supercube !== undefined) && powerAtMost(points, base) !== points;
  const plan: SequencePlan = {
    kind: sequence,
    // A binary digit's only permutations are to flip it or not.
    randomization:
      sequence === 'sobol' && randomization === 'digit-permutation'
        ? 'digital-shift'
        : randomization,
    dimension,
    // A seed has 53 bits, which leaves 11 for the stream.
    key: Uint32Array.of(seed, Math.floor(seed / 2 ** 32) | (stream << 21)),
    centred: true,
    table: yield* tableOf(choice, group),
    ...(tent && { tent }),
    ...((latin || group < dimension) && {
      supercube: { group: Math.max(group, 1), base, points: sized ? points : 0 },
    }),
  };
  return { plan, base, warnings: (count) => warningsAbout(choice, plan, base, count) };
}
