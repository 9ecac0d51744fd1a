/** The instructions that take a list of rows. */
import type { Block } from './block.js';

export interface ListInstruction {
  terms: Int32Array;
  results: Int32Array;
  weights: Float64Array;
}

export function combine(list: ListInstruction, exponential: boolean, block: Block): void {
  const { terms, results, weights } = list;
  const { data, lanes } = block;
  const matrix = exponential ? 2 * terms.length : 0;
  const sums = new Float64Array(results.length * lanes);
  for (let j = 0; j < terms.length; j++) {
    for (let lane = 0; lane < lanes; lane++) {
      const x = data[terms[j] * lanes + lane];
      const term = exponential ? Math.exp(weights[2 * j] * x + weights[2 * j + 1]) : x;
      for (let i = 0; i < results.length; i++) {
        sums[i * lanes + lane] += weights[matrix + i * terms.length + j] * term;
      }
    }
  }
  for (let i = 0; i < results.length; i++) {
    data.set(sums.subarray(i * lanes, (i + 1) * lanes), results[i] * lanes);
  }
}

const LAST_STEP = 1e-7;

/** The same safeguarded Newton iteration as native/program/lists-inl.h. */
export function findRoot(list: ListInstruction, bound: number, { data, lanes }: Block): void {
  const { terms, weights } = list;
  for (let lane = 0; lane < lanes; lane++) {
    let t = 0;
    let low = -2 * bound;
    let high = 2 * bound;
    for (let iteration = 0; iteration < 64; iteration++) {
      let up = 0;
      let down = 0;
      let upSlope = 0;
      let downSlope = 0;
      for (let j = 0; j < terms.length; j++) {
        const term = data[terms[j] * lanes + lane] * Math.exp(weights[j] * t);
        if (term > 0) {
          up += term;
          upSlope += term * weights[j];
        } else {
          down -= term;
          downSlope -= term * weights[j];
        }
      }
      if (up < down) low = t;
      else high = t;
      const newton = t - Math.log(up / down) / (upSlope / up - downSlope / down);
      const inside = low - LAST_STEP < newton && newton < high + LAST_STEP;
      const previous = t;
      t = Math.min(Math.max(inside ? newton : (low + high) / 2, -bound), bound);
      if (Math.abs(t - previous) <= LAST_STEP) break;
    }
    data[list.results[0] * lanes + lane] = t;
  }
}
