/** The instructions that take a list of rows. */
import { risingRoot } from '../../math/root.js';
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

export function findRoot(list: ListInstruction, bound: number, { data, lanes }: Block): void {
  const { terms, weights } = list;
  const sizes = new Float64Array(terms.length);
  for (let lane = 0; lane < lanes; lane++) {
    for (let j = 0; j < terms.length; j++) sizes[j] = data[terms[j] * lanes + lane];
    data[list.results[0] * lanes + lane] = risingRoot(sizes, weights, bound);
  }
}
