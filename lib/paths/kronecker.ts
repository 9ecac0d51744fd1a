import type { PathMap } from '../core/plan.js';
import { indices } from '../math/vectors.js';
import type { Factorization } from './stages.js';

/**
 * Builds each factor's path through time, then mixes the factors at each time. The sequence's best
 * dimensions go to the components of greatest variance; where the variances are unknown, to the
 * first normal of every factor, then the second, and so on.
 */
export function kronecker(time: Factorization, mix: Factorization): PathMap {
  const steps = time.inputs.length;
  const factors = mix.inputs.length;
  const order = indices(steps * factors);
  const { variances: overTime } = time;
  const { variances: overFactors } = mix;
  if (overTime && overFactors && factors > 1) {
    // Single precision hides the rounding in which cores differ.
    const variance = Float32Array.from(
      order,
      (k) => overTime[Math.floor(k / factors)] * overFactors[k % factors],
    );
    order.sort((a, b) => variance[b] - variance[a] || a - b);
  }
  return {
    rows: steps * factors,
    inputs: order.map(
      (k) => mix.inputs[k % factors] * steps + time.inputs[Math.floor(k / factors)],
    ),
    stages: [
      ...time.stages.map((stage) => ({ ...stage, copies: factors, copyStride: steps })),
      ...mix.stages.map((stage) => ({ ...stage, stride: steps, copies: steps, copyStride: 1 })),
    ],
  };
}
