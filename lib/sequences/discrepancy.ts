/** L2 discrepancies: Warnock (1972), Hickernell (1998), and Zhou, Fang and Ning (2013). */
import * as z from 'zod/mini';
import { type Computation, perform } from '../core/computation.js';
import { checkLimit, fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { addExactly } from '../math/statistics.js';
import { concatenate } from '../math/vectors.js';
import { object, oneOf, parse, whole } from '../schema.js';
import { isNumbers, type Numbers, unitNumbers } from './numbers.js';

/** Past this, products of so many factors leave the range of a double. */
const MOST_DIMENSIONS = 512;
const MOST_WORK = 2 ** 38;

const settingsSchema = object({
  points: z.optional(z.unknown()),
  dimension: z.optional(whole(1, MOST_DIMENSIONS)),
  measure: z.optional(oneOf(['centred', 'wrap-around', 'mixture', 'l2-star'])),
});

type Measure = NonNullable<z.output<typeof settingsSchema>['measure']>;

export interface DiscrepancyRequest {
  /** Row-major with `dimension`, or one array for each point. */
  points: Numbers | readonly Numbers[];
  dimension?: number;
  /** By default `centred`. */
  measure?: Measure;
}

/** K(x, y) = term(x) + term(y) + slopes[0]·|x − y| + slopes[1]·|x − y|², in each dimension. */
interface Kernel {
  term(x: number): number;
  slopes: [number, number];
  /** The integral of K over y, and over both. */
  mean(x: number): number;
  grandMean: number;
}

const KERNELS: Record<Measure, Kernel> = {
  centred: {
    term: (x) => (1 + Math.abs(x - 0.5)) / 2,
    slopes: [-1 / 2, 0],
    mean: (x) => 1 + (Math.abs(x - 0.5) - (x - 0.5) ** 2) / 2,
    grandMean: 13 / 12,
  },
  'wrap-around': { term: () => 3 / 4, slopes: [-1, 1], mean: () => 4 / 3, grandMean: 4 / 3 },
  mixture: {
    term: (x) => 15 / 16 - Math.abs(x - 0.5) / 4,
    slopes: [-3 / 4, 1 / 2],
    mean: (x) => 5 / 3 - (Math.abs(x - 0.5) + (x - 0.5) ** 2) / 4,
    grandMean: 19 / 12,
  },
  'l2-star': {
    term: (x) => (1 - x) / 2,
    slopes: [-1 / 2, 0],
    mean: (x) => (1 - x * x) / 2,
    grandMean: 1 / 3,
  },
};

function readPoints(input: unknown, dimension: number | undefined): [Float64Array, number] {
  if (!isNumbers(input) || input.length === 0) throw invalid('points', 'at least one point', input);
  const first: unknown = input[0];
  if (!isNumbers(first)) {
    if (!dimension) {
      throw fieldError('missing-field', 'dimension', 'the length of a row-major point', 'nothing');
    }
    if (input.length % dimension !== 0) {
      throw invalid('points', `a length that is a multiple of ${dimension}`, input.length);
    }
    return [unitNumbers(input, 'points'), dimension];
  }
  const width = dimension ?? Math.max(first.length, 1);
  checkLimit('points[0]', width, MOST_DIMENSIONS, 'dimensions');
  checkLimit('points', input.length * width, LIMITS.values, 'values');
  const rows = Array.from(input, (point, i) => {
    const row = unitNumbers(point, `points[${i}]`);
    if (row.length !== width) throw invalid(`points[${i}]`, `a length of ${width}`, row.length);
    return row;
  });
  return [concatenate(rows), width];
}

/** As in SciPy, the L2-star discrepancy itself, and the squares of the others. */
export function* computeDiscrepancy(request: DiscrepancyRequest): Computation<number> {
  const settings = parse(settingsSchema, request?.points ? { ...request, points: null } : request);
  const { measure = 'centred' } = settings;
  const [points, dimension] = readPoints(request.points, settings.dimension);
  const count = points.length / dimension;
  const most = Math.floor(Math.sqrt(MOST_WORK / dimension));
  checkLimit('points', count, most, `points in ${dimension} dimensions`);

  const { term, slopes, mean, grandMean } = KERNELS[measure];
  const terms = points.map(term);
  const sums = yield* perform(
    { kind: 'pair-sums', points, terms, dimension, slopes: Float64Array.from(slopes) },
    0.1 * count * points.length,
  );
  const total = Float64Array.of(grandMean ** dimension, 0);
  for (let i = 0; i < count; i++) {
    let product = 1;
    for (let j = 0; j < dimension; j++) product *= mean(points[i * dimension + j]);
    addExactly(total, 0, (sums[i] / count - 2 * product) / count);
  }
  const square = Math.max(total[0] + total[1], 0);
  return measure === 'l2-star' ? Math.sqrt(square) : square;
}
