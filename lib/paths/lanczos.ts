/**
 * The leading eigenpairs of a positive semidefinite operator, by the iteration of Lanczos (1950)
 * with full reorthogonalization. No core takes part, so every core gets the same bits, even where
 * eigenvalues cluster.
 */
import { eigen } from '../core/js/eigen.js';
import { each, type Sliced } from '../math/slices.js';
import { addScaled, concatenate, dot, rowOf } from '../math/vectors.js';

/** A residual below this share of the largest eigenvalue is rounding. */
const NEGLIGIBLE = 1e-12;
/** Iterations between tests for convergence. */
const STRIDE = 8;
/** Stopping early can miss one of two tied eigenvalues, and up to this size saves nothing. */
const SMALL = 64;

export interface Leading {
  values: Float64Array;
  /** Orthonormal, whether or not they have converged. */
  vectors: Float64Array[];
}

/** Entries with no pattern for an eigenvector to be orthogonal to. */
function startingVector(size: number, seed: number): Float64Array {
  const vector = new Float64Array(size);
  for (let i = 0, state = seed + 1; i < size; i++) {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x9e3779b9;
    vector[i] = (state | 0) / 2 ** 31;
  }
  return vector;
}

/** Makes `vector` a unit vector orthogonal to `basis`, and gives the length that it had there. */
function* orthonormalize(vector: Float64Array, basis: Float64Array[]): Sliced<number> {
  let length = Math.sqrt(dot(vector, vector));
  // Twice is enough (Kahan and Parlett), and once where little cancels.
  for (let pass = 0, before = Infinity; pass < 2 && length < 0.7 * before; pass++) {
    yield* each(basis.length, 2 * vector.length, (k) =>
      addScaled(vector, -dot(vector, basis[k]), basis[k]),
    );
    before = length;
    length = Math.sqrt(dot(vector, vector));
  }
  if (length > 0) for (let i = 0; i < vector.length; i++) vector[i] /= length;
  return length;
}

/** The eigenpairs of the tridiagonal projection that are not rounding, at most `count`. */
function* ritzPairs(diagonal: number[], beside: number[], count: number): Sliced<Leading> {
  const size = diagonal.length;
  const matrix = concatenate([diagonal, beside]);
  const task = eigen({ kind: 'eigen', matrix, size, tridiagonal: true });
  let step = task.next();
  for (; !step.done; step = task.next()) yield;
  const solved = step.value;
  const descending = solved.slice(0, size).reverse();
  const values = descending.filter((value, k) => k < count && value > NEGLIGIBLE * descending[0]);
  return { values, vectors: Array.from(values, (_, k) => rowOf(solved, size - k, size)) };
}

/**
 * At most `count` pairs, the largest first. The iterations are bounded: they run out only where the
 * eigenvalues lie so close that any vector among them explains nearly as much.
 */
export function* leadingEigenpairs(
  apply: (vector: Float64Array) => Sliced<Float64Array>,
  size: number,
  count: number,
): Sliced<Leading> {
  const most = Math.min(size, 3 * count + 64);
  const basis: Float64Array[] = [];
  const diagonal: number[] = [];
  const beside: number[] = [];
  let next = startingVector(size, 0);
  yield* orthonormalize(next, basis);
  for (let largest = 0; ; ) {
    const vector = next;
    const taken = basis.push(vector);
    next = yield* apply(vector);
    diagonal.push(dot(next, vector));
    largest = Math.max(largest, diagonal[taken - 1]);
    addScaled(next, -diagonal[taken - 1], vector);
    if (taken > 1) addScaled(next, -beside[taken - 2], basis[taken - 2]);
    yield;
    const residual = yield* orthonormalize(next, basis);

    if (taken === most || (size > SMALL && taken > count && taken % STRIDE === 0)) {
      const { values, vectors } = yield* ritzPairs(diagonal, beside, count);
      const settled = (ritz: Float64Array): boolean =>
        Math.abs(residual * ritz[taken - 1]) <= NEGLIGIBLE * largest;
      if (taken === most || vectors.every(settled)) {
        const combined = vectors.map(() => new Float64Array(size));
        for (const [k, ritz] of vectors.entries())
          yield* each(taken, size, (i) => addScaled(combined[k], ritz[i], basis[i]));
        return { values, vectors: combined };
      }
    }
    // An invariant subspace holds one vector of each eigenvalue. Any that tie with it lie outside.
    const exhausted = residual <= NEGLIGIBLE * largest;
    beside.push(exhausted ? 0 : residual);
    if (exhausted) {
      next = startingVector(size, taken);
      yield* orthonormalize(next, basis);
    }
  }
}
