import fc from 'fast-check';
import { expect, it } from 'vitest';
import { addScaled, dot, indices, rowOf } from '../../lib/math/vectors.js';
import { rotation } from '../../lib/paths/rotation.js';
import { CORES, distance, evenly, factorOf, gramOf, identity, run, transpose } from './factors.js';

function orthonormal(vectors: number[][]) {
  const basis: Float64Array[] = [];
  for (const entries of vectors) {
    const vector = Float64Array.from(entries);
    for (const unit of [...basis, ...basis]) addScaled(vector, -dot(vector, unit), unit);
    const length = Math.sqrt(dot(vector, vector));
    if (length > 1e-6) basis.push(vector.map((entry) => entry / length));
  }
  return basis;
}

// Entries of 0 and ±1 put directions on the axes, where a careless reflection divides by zero.
const entry = fc.oneof(fc.constantFrom(0, 0, 1, -1, 1e-9), evenly(-1, 1));
const cases = fc.integer({ min: 1, max: 12 }).chain((size) => {
  const vector = fc.array(entry, { minLength: size, maxLength: size });
  return fc.tuple(
    fc.array(vector, { minLength: 1, maxLength: size }).map(orthonormal),
    fc.shuffledSubarray([...indices(size)], { minLength: size }),
  );
});

it.each(CORES)('a rotation is orthogonal and hits its directions on the %s core', (_, core) => {
  fc.assert(
    fc.property(cases, ([directions, axes]) => {
      fc.pre(directions.length > 0);
      const inputs = Int32Array.from(axes);
      const size = axes.length;
      const stages = [run(rotation(directions, inputs))];
      const matrix = factorOf({ rows: size, inputs, stages }, core);
      expect(distance(gramOf(matrix), identity(size))).toBeLessThan(1e-13);
      for (const [k, direction] of directions.entries()) {
        const column = rowOf(transpose(matrix, size), k, size);
        const signed = direction.map((x) => x * Math.sign(dot(column, direction)));
        expect(distance(column, signed)).toBeLessThan(1e-13);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
