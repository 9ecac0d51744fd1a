import type { MultiplyWork } from '../core.js';
import type { Task } from './block.js';

/** Row i starts at data[start + i·stride]. */
export interface Rows {
  data: Float64Array;
  start: number;
  stride: number;
}

/** Adds to row i of `out` the combination of the first `depth` rows of `from` at matrix[at…]. */
export function addCombination(
  matrix: Float64Array,
  at: number,
  depth: number,
  from: Rows,
  out: Rows,
  i: number,
  lanes: number,
): void {
  const { data: source, start, stride } = from;
  const target = out.data;
  const row = out.start + i * out.stride;
  let lane = 0;
  for (; lane + 4 <= lanes; lane += 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let k = 0, x = start + lane; k < depth; k++, x += stride) {
      const weight = matrix[at + k];
      a += weight * source[x];
      b += weight * source[x + 1];
      c += weight * source[x + 2];
      d += weight * source[x + 3];
    }
    target[row + lane] += a;
    target[row + lane + 1] += b;
    target[row + lane + 2] += c;
    target[row + lane + 3] += d;
  }
  for (; lane < lanes; lane++) {
    let sum = 0;
    for (let k = 0; k < depth; k++) sum += matrix[at + k] * source[start + k * stride + lane];
    target[row + lane] += sum;
  }
}

export function* multiplyMatrices(work: MultiplyWork): Task<Float64Array> {
  const { left, right, rows, inner, columns } = work;
  const data = new Float64Array(rows * columns);
  // A narrow strip of the right matrix stays in cache while every row of the left passes over it.
  const strip = 32;
  for (let start = 0; start < columns; start += strip) {
    const from = { data: right, start, stride: columns };
    const out = { data, start, stride: columns };
    for (let i = 0; i < rows; i++) {
      addCombination(left, i * inner, inner, from, out, i, Math.min(strip, columns - start));
      if (i % 16 === 0) yield start / columns;
    }
  }
  return data;
}
