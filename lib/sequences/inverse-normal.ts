import { type Computation, perform } from '../core/computation.js';
import { normalQuantile } from '../math/normal.js';
import { checkUnit, type Numbers, unitNumbers } from './numbers.js';

export function quantileOf(probability: number): number {
  checkUnit(probability, 'probability');
  return normalQuantile(probability);
}

export function computeQuantiles(probabilities: Numbers): Computation<Float64Array> {
  const values = unitNumbers(probabilities, 'probabilities');
  return perform({ kind: 'inverse-normal', values }, 2 * values.length);
}
