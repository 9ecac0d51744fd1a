/**
 * Eigenvectors are unique only up to sign, and up to rotation where eigenvalues tie. This picks one
 * basis from the eigenspaces alone, so that every core and instruction set finds the same.
 */
import { type Computation, perform } from '../core/computation.js';
import { QuasipathError } from '../errors.js';
import { each } from '../math/slices.js';
import { addScaled, dot, rowOf } from '../math/vectors.js';

export interface Eigenbasis {
  values: Float64Array;
  /** One orthonormal vector a row, in the order of the values. */
  vectors: Float64Array;
}

/** Eigenvalues tie within this share of the largest, which is well above a solver's rounding. */
const TIE = 1e-10;
/** Irrational, so that no symmetric structure puts an entry exactly on the threshold. */
const PIVOT_SHARE = (Math.sqrt(5) - 1) / 2;

function firstLong(lengths: Float64Array): number {
  let longest = 0;
  for (let i = 0; i < lengths.length; i++) longest = Math.max(longest, lengths[i]);
  let first = 0;
  while (lengths[first] < PIVOT_SHARE * longest) first++;
  return first;
}

/**
 * Replaces orthonormal `vectors` by the basis of their span that Gram–Schmidt makes of the
 * projected coordinate axes, taking each time the first axis that is nearly the longest.
 */
export function* makeCanonical(vectors: Float64Array[]): Computation<void> {
  const size = vectors[0].length;
  const lengths = new Float64Array(size);
  yield* each(vectors.length, size, (k) => {
    for (let i = 0; i < size; i++) lengths[i] += vectors[k][i] ** 2;
  });
  const projection = new Float64Array(size);
  for (let k = 0; k < vectors.length; k++) {
    const pivot = firstLong(lengths);
    // A reflection among the remaining vectors leaves the first alone with a pivot entry.
    const rest = vectors.slice(k);
    const u = rest.map((vector) => vector[pivot]);
    const norm = Math.sqrt(dot(u, u));
    const sign = u[0] < 0 ? -1 : 1;
    u[0] += sign * norm;
    projection.fill(0);
    yield* each(rest.length, size, (i) => {
      if (u[i] !== 0) addScaled(projection, u[i], rest[i]);
    });
    const scale = -1 / (norm * Math.abs(u[0]));
    yield* each(rest.length, size, (i) => {
      if (u[i] !== 0) addScaled(rest[i], scale * u[i], projection);
    });
    const [first] = rest;
    for (let i = 0; i < size; i++) {
      first[i] *= -sign;
      lengths[i] -= first[i] ** 2;
    }
    yield;
  }
}

/** Eigenvalues as variances. Those that tie with zero are rounding, in which cores differ. */
export function withoutNoise(values: Float64Array): Float64Array {
  return values.map((value) => (value > TIE * values[0] ? value : 0));
}

/**
 * The eigenpairs of a symmetric matrix, the largest first.
 * @param matrix Row-major; or if `tridiagonal`, the diagonal and then the entries beside it.
 */
export function* eigenbasis(
  matrix: Float64Array,
  size: number,
  tridiagonal = false,
): Computation<Eigenbasis> {
  for (let i = 0; i < matrix.length; i++) {
    if (Number.isFinite(matrix[i])) continue;
    const message = 'a variance overflows: look for a volatility or a weight that is far too large';
    throw new QuasipathError('non-finite-result', '', message);
  }
  const cost = (tridiagonal ? 1 : 2) * size ** 3 + 50 * size ** 2;
  const solved = yield* perform({ kind: 'eigen', matrix, size, tridiagonal }, cost);
  const values = solved.slice(0, size).reverse();
  const vectors = new Float64Array(size * size);
  const tolerance = TIE * Math.max(Math.abs(values[0]), Math.abs(values[size - 1]));
  for (let start = 0, end = 1; start < size; start = end++) {
    while (end < size && values[end - 1] - values[end] <= tolerance) end++;
    const tied: Float64Array[] = [];
    for (let k = start; k < end; k++) {
      vectors.set(rowOf(solved, size - k, size), k * size);
      tied.push(rowOf(vectors, k, size));
      if (k % 32 === 31) yield;
    }
    values.fill(values[(start + end) >> 1], start, end);
    yield* makeCanonical(tied);
  }
  return { values, vectors };
}
