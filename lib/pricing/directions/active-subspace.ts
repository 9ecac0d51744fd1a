/** The directions in which sampled gradients are largest on average (Constantine, 2015). */
import { type Computation, multiply } from '../../core/computation.js';
import { each, transposed } from '../../math/slices.js';
import { rowOf } from '../../math/vectors.js';
import { eigenbasis } from '../../paths/eigenbasis.js';
import { extendBasis } from './rotate.js';

/** A component with less than this share of the first one's mean square is noise. */
const NOISE = 1e-9;

/** How many gradients to sample for so many directions. */
export function gradientsFor(components: number): number {
  return Math.min(512, Math.max(32, 2 ** Math.ceil(Math.log2(4 * components))));
}

/** At most `count` orthonormal principal directions of the rows of `gradients`. */
export function* principalDirections(
  gradients: Float64Array,
  dimension: number,
  count: number,
): Computation<Float64Array[]> {
  let largest = 0;
  yield* each(gradients.length, 0, (i) => {
    largest = Math.max(largest, Math.abs(gradients[i]));
  });
  if (!(largest > 0 && largest < Infinity)) return [];
  yield* each(gradients.length, 0, (i) => {
    gradients[i] /= largest;
  });
  const samples = gradients.length / dimension;
  const columns = yield* transposed(gradients, dimension);
  // The smaller of the two Gram matrices has the same spectrum.
  const wide = dimension > samples;
  const size = Math.min(dimension, samples);
  const gram = yield* wide
    ? multiply(gradients, columns, dimension)
    : multiply(columns, gradients, samples);
  const { values, vectors } = yield* eigenbasis(gram, size);
  const kept = values.subarray(0, count).filter((value) => value > NOISE * values[0]).length;
  const leading = vectors.slice(0, kept * size);
  const directions = wide ? yield* multiply(leading, gradients, samples) : leading;
  const basis: Float64Array[] = [];
  for (let k = 0; k < kept && extendBasis(basis, rowOf(directions, k, dimension)); k++) yield;
  return basis;
}
