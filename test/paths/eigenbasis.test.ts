import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dot, rowOf } from '../../lib/math/vectors.js';
import { squareRoot } from '../../lib/paths/correlation.js';
import { eigenbasis, makeCanonical } from '../../lib/paths/eigenbasis.js';
import { CORES, distance, evenly, gramOf, identity, matrixOf, run } from './factors.js';

const symmetric = fc
  .tuple(fc.integer({ min: 1, max: 14 }), fc.constantFrom(1, 1e-150, 1e150))
  .chain(([size, scale]) =>
    fc
      .array(fc.oneof(fc.constantFrom(0, 0, 1, 1e-170), evenly(-1, 1)), {
        minLength: size * size,
        maxLength: size * size,
      })
      .map((entries) =>
        matrixOf(size, (i, j) => scale * entries[Math.min(i, j) * size + Math.max(i, j)]),
      ),
  );

describe.each(CORES)('on the %s core', (_, core) => {
  it('eigenvectors are orthonormal and solve A·v = λ·v, at any scale', () => {
    fc.assert(
      fc.property(symmetric, (matrix) => {
        const size = Math.sqrt(matrix.length);
        const { values, vectors } = run(eigenbasis(matrix, size), core);
        expect(distance(gramOf(vectors), identity(size))).toBeLessThan(1e-13);
        const norm = Math.max(values[0], -values[size - 1]);
        fc.pre(!(norm < 1e-300));
        const images = matrixOf(size, (k, i) =>
          dot(rowOf(matrix, i, size), rowOf(vectors, k, size)),
        );
        const scaled = vectors.map((entry, at) => entry * values[Math.floor(at / size)]);
        expect(distance(images, scaled)).toBeLessThanOrEqual(1e-10 * norm);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it('the second difference has the eigenvalues 2 + 2·cos(kπ/(n + 1))', () => {
    const n = 150;
    const bands = new Float64Array(2 * n - 1).fill(2).fill(-1, n);
    const { values } = run(eigenbasis(bands, n, true), core);
    const exact = values.map((_, k) => 2 + 2 * Math.cos(((k + 1) * Math.PI) / (n + 1)));
    expect(distance(values, exact)).toBeLessThan(1e-13);
  });

  it('an indefinite matrix has no square root', () => {
    const matrix = matrixOf(3, (i, j) => (i === j ? 1 : -0.6));
    expect(() => run(squareRoot(matrix, 3, 'here'), core)).toThrow(/^here: .*eigenvalue -0\.200/);
  });
});

it('every basis of a plane becomes the same one', () => {
  const a = Float64Array.of(0.5, 0.5, 0.5, 0.5);
  const b = Float64Array.of(0.5, -0.5, 0.5, -0.5);
  fc.assert(
    fc.property(evenly(0, 7), fc.constantFrom(1, -1), (angle, sign) => {
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      const basis = [a.map((x, i) => c * x + s * b[i]), a.map((x, i) => sign * (c * b[i] - s * x))];
      run(makeCanonical(basis));
      const half = Math.SQRT1_2;
      expect(distance(basis[0], [half, 0, half, 0])).toBeLessThan(1e-14);
      expect(distance(basis[1], [0, half, 0, half])).toBeLessThan(1e-14);
    }),
    { seed: 1 },
  );
});
