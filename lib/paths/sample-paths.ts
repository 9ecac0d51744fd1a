import * as z from 'zod/mini';
import type { Computation } from '../core/computation.js';
import { checkLimit, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { object, parse, whole } from '../schema.js';
import { planSequence, resolveSequence, sequenceFields } from '../sequences/index.js';
import { chunkSize, draw } from './domain.js';
import { pathFields, planPath } from './request.js';

const pathsSchema = object({
  ...pathFields,
  ...sequenceFields,
  count: whole(0, LIMITS.points),
  skip: z.optional(whole(0, LIMITS.points)),
  /** The size of a Latin design that is taken in pieces. By default `count`, if `skip` is zero. */
  total: z.optional(whole(1, LIMITS.points)),
});

export type PathsRequest = z.input<typeof pathsSchema>;

/** Consecutive paths of a request. */
export interface PathChunk {
  /** The index of the first path in the sequence. */
  first: number;
  count: number;
  assets: number;
  steps: number;
  /** Asset i at time j of path p is at (p·assets + i)·steps + j. */
  values: Float64Array;
}

/** A request's paths, planned once. */
export interface PathSource {
  count: number;
  dimension: number;
  steps: number;
  /** The paths in a chunk of a few megabytes. */
  chunk: number;
  /** Paths [from, to) of those requested. */
  take(from: number, to: number): Computation<PathChunk>;
}

export function* planPaths(input: PathsRequest): Computation<PathSource> {
  const {
    process,
    times,
    construction,
    count,
    skip = 0,
    total,
    ...request
  } = parse(pathsSchema, input);
  checkLimit('skip', skip + count, LIMITS.points, 'points (skip + count)');
  if (total !== undefined && total < skip + count)
    throw invalid('total', `at least ${skip + count} (skip + count)`, total);
  const choice = resolveSequence(request, '');
  const { map, steps } = yield* planPath({ process, times, construction });
  const dimension = map.rows;
  const points = total ?? (skip === 0 ? count : undefined);
  const { plan } = yield* planSequence(choice, { dimension, path: 'times', points });
  return {
    count,
    dimension,
    steps,
    chunk: chunkSize(dimension),
    *take(from, to) {
      const range = { first: skip + from, count: to - from };
      const values = yield* draw({ dimension, normal: true, map }, plan, {
        replicate: 0,
        ...range,
      });
      yield { progress: { samples: to, fraction: count === 0 ? 1 : to / count } };
      return { ...range, assets: dimension / steps, steps, values };
    },
  };
}

export function* computePaths(input: PathsRequest): Computation<Float64Array> {
  const { count, dimension, take } = yield* planPaths(input);
  const unit = 'values (count × assets × times); samplePathChunks takes more';
  checkLimit('count', count * dimension, LIMITS.values, unit);
  return count === 0 ? new Float64Array() : (yield* take(0, count)).values;
}
