/**
 * The symmetric eigenproblem: Householder reduction, then implicit QR steps with Wilkinson's shift.
 * It is our own because a library's would hold the event loop for seconds.
 */
import { QuasipathError } from '../../errors.js';
import { addScaled, dot, indices, rowOf } from '../../math/vectors.js';
import type { EigenWork } from '../core.js';
import type { Task } from './block.js';

/** The matrix is Σ T[i][j]·basis[i]·basis[j]ᵀ, for the tridiagonal T with these bands. */
interface Reduction {
  diagonal: Float64Array;
  beside: Float64Array;
  basis: Float64Array[];
}

/** Applies I − 2uuᵀ to both sides of the trailing block that u covers. */
function* reflect(rows: Float64Array[], basis: Float64Array[], u: Float64Array): Task {
  const start = rows.length - u.length;
  const block = rows.slice(start).map((row) => row.subarray(start));
  const w = Float64Array.from(block, (row) => 2 * dot(row, u));
  addScaled(w, -dot(w, u), u);
  yield;
  const projection = new Float64Array(rows.length);
  for (let i = 0; i < u.length; i++) {
    addScaled(block[i], -u[i], w);
    addScaled(block[i], -w[i], u);
    addScaled(projection, 2 * u[i], basis[start + i]);
    if (i % 128 === 127) yield;
  }
  for (let i = 0; i < u.length; i++) addScaled(basis[start + i], -u[i], projection);
  yield;
}

function* reduce({ matrix, size, tridiagonal }: EigenWork): Task<Reduction> {
  const basis = Array.from({ length: size }, (_, i) => new Float64Array(size).fill(1, i, i + 1));
  if (tridiagonal) return { diagonal: matrix.slice(0, size), beside: matrix.slice(size), basis };
  const rows = basis.map((_, i) => rowOf(matrix, i, size).slice());
  const beside = new Float64Array(size - 1);
  for (let k = 0; k < size - 1; k++) {
    const column = rows[k].subarray(k + 1);
    const largest = column.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    if (largest === 0) continue;
    const u = column.map((entry) => entry / largest);
    const length = (u[0] < 0 ? -1 : 1) * Math.sqrt(dot(u, u));
    beside[k] = -length * largest;
    u[0] += length;
    const norm = Math.sqrt(dot(u, u));
    yield* reflect(
      rows,
      basis,
      u.map((entry) => entry / norm),
    );
  }
  return { diagonal: Float64Array.from(rows, (row, i) => row[i]), beside, basis };
}

function rotate(a: Float64Array, b: Float64Array, cosine: number, sine: number): void {
  for (let i = 0; i < a.length; i++) {
    const x = a[i];
    a[i] = cosine * x + sine * b[i];
    b[i] = cosine * b[i] - sine * x;
  }
}

/** Chases a bulge down the unreduced block from `start` to `end`. */
function* qrStep({ diagonal, beside, basis }: Reduction, start: number, end: number): Task {
  const half = (diagonal[end - 1] - diagonal[end]) / 2;
  const last = beside[end - 1];
  const shift =
    diagonal[end] - last * (last / (half + (half < 0 ? -1 : 1) * Math.hypot(half, last)));
  let x = diagonal[start] - shift;
  let bulge = beside[start];
  for (let k = start; k < end && bulge !== 0; k++) {
    const radius = Math.hypot(x, bulge);
    const c = x / radius;
    const s = bulge / radius;
    if (k > start) beside[k - 1] = radius;
    const p = diagonal[k];
    const q = diagonal[k + 1];
    const e = beside[k];
    diagonal[k] = c * c * p + 2 * c * s * e + s * s * q;
    diagonal[k + 1] = s * s * p - 2 * c * s * e + c * c * q;
    x = c * s * (q - p) + (c * c - s * s) * e;
    beside[k] = x;
    if (k + 1 < end) {
      bulge = s * beside[k + 1];
      beside[k + 1] *= c;
    }
    rotate(basis[k], basis[k + 1], c, s);
    if (k % 128 === 127) yield;
  }
}

export function* eigen(work: EigenWork): Task<Float64Array> {
  const { size } = work;
  const reduction = yield* reduce(work);
  const { diagonal, beside, basis } = reduction;
  const scale = [...diagonal, ...beside].reduce(
    (most, entry) => Math.max(most, Math.abs(entry)),
    0,
  );
  // Any smaller and the shift between tied diagonal entries would round away.
  const negligible = (k: number): boolean => Math.abs(beside[k]) <= Number.EPSILON * scale;
  for (let end = size - 1, steps = 0; end > 0; ) {
    if (negligible(end - 1)) {
      end--;
      continue;
    }
    if (++steps > 30 * size)
      throw new QuasipathError('internal', '', 'eigenvalues did not converge');
    let start = end - 1;
    while (start > 0 && !negligible(start - 1)) start--;
    yield* qrStep(reduction, start, end);
    yield 1 - end / size;
  }
  const result = new Float64Array(size + size * size);
  for (const [rank, k] of indices(size)
    .sort((a, b) => diagonal[a] - diagonal[b])
    .entries()) {
    result[rank] = diagonal[k];
    result.set(basis[k], size + rank * size);
  }
  return result;
}
