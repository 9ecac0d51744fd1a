import type { PairSumsWork } from '../../core.js';
import type { Task } from '../block.js';

const BLOCK = 32;

function sumFor(work: PairSumsWork, own: number): number {
  const { points, terms, dimension, slopes } = work;
  const linear = slopes[0];
  const quadratic = slopes[1];
  const first = (own - (own % BLOCK)) * dimension;
  const end = Math.min(first + BLOCK * dimension, points.length);
  const start = own * dimension;
  let sum = 0;
  let lost = 0;
  for (let other = 0; other < end; other += dimension) {
    let product = other < first ? 2 : 1;
    for (let j = 0; j < dimension; j++) {
      const gap = Math.abs(points[start + j] - points[other + j]);
      product *= gap * (gap * quadratic + linear) + (terms[start + j] + terms[other + j]);
    }
    const term = product - lost;
    const total = sum + term;
    lost = total - sum - term;
    sum = total;
  }
  return sum;
}

export function* pairSums(work: PairSumsWork): Task<Float64Array> {
  const sums = new Float64Array(work.points.length / work.dimension);
  for (let i = 0; i < sums.length; i++) {
    sums[i] = sumFor(work, i);
    yield (i / sums.length) ** 2;
  }
  return sums;
}
