import * as z from 'zod/mini';
import { type Computation, perform } from '../core/computation.js';
import { checkLimit } from '../errors.js';
import { LIMITS } from '../limits.js';
import { object, parse, whole } from '../schema.js';
import { isRandomized, planSequence, resolveSequence, sequenceFields } from './index.js';

const pointsSchema = object({
  ...sequenceFields,
  dimension: whole(1, LIMITS.dimension),
  count: whole(0, LIMITS.points),
  skip: z.optional(whole(0, LIMITS.points)),
});

export type PointsRequest = z.input<typeof pointsSchema>;

export function* computePoints(input: PointsRequest): Computation<Float64Array> {
  const { dimension, count, skip = 0, ...request } = parse(pointsSchema, input);
  checkLimit('count', count * dimension, LIMITS.values, 'values (count × dimension)');
  checkLimit('skip', skip + count, LIMITS.points, 'points (skip + count)');
  const choice = resolveSequence(request, '');
  const { plan } = yield* planSequence(choice, { dimension, path: 'dimension' });
  const sequence = { ...plan, centred: isRandomized(choice) };
  return yield* perform(
    { kind: 'points', sequence, replicate: 0, first: skip, count, normal: false },
    2 * count * dimension,
  );
}
