import type { Computation } from '../core/computation.js';
import type { PathMap } from '../core/plan.js';
import { each } from '../math/slices.js';
import type { Factorization } from './stages.js';

/** Past the components whose variance is known, it is taken to fall like Brownian motion's. */
function varianceOf(known: Float64Array, component: number): number {
  const last = known.length - 1;
  return component <= last
    ? known[component]
    : known[last] * ((last + 0.5) / (component + 0.5)) ** 2;
}

/**
 * Builds each factor's path through time, then mixes the factors at each time. The sequence's best
 * dimensions go to the components of greatest variance; where the variances are unknown, to the
 * first normal of every factor, then the second, and so on.
 */
export function* kronecker(time: Factorization, mix: Factorization): Computation<PathMap> {
  const steps = time.inputs.length;
  const factors = mix.inputs.length;
  const inputs = new Int32Array(steps * factors);
  const rowOf = (factor: number, component: number): number =>
    mix.inputs[factor] * steps + time.inputs[component];
  const { variances: overTime } = time;
  const { variances: overFactors } = mix;
  if (overTime && overFactors && factors > 1) {
    // A merge of each factor's descending variances. Single precision hides the rounding in which
    // cores differ.
    const taken = new Int32Array(factors);
    const next = Float32Array.from(overFactors, (variance) => variance * overTime[0]);
    yield* each(inputs.length, 2 * factors, (k) => {
      let best = 0;
      for (let i = 1; i < factors; i++) {
        if (next[i] > next[best] || (next[i] === next[best] && taken[i] < taken[best])) best = i;
      }
      inputs[k] = rowOf(best, taken[best]++);
      next[best] = taken[best] < steps ? overFactors[best] * varianceOf(overTime, taken[best]) : -1;
    });
  } else {
    yield* each(inputs.length, 8, (k) => {
      inputs[k] = rowOf(k % factors, Math.floor(k / factors));
    });
  }
  return {
    rows: steps * factors,
    inputs,
    stages: [
      ...time.stages.map((stage) => ({ ...stage, copies: factors, copyStride: steps })),
      ...mix.stages.map((stage) => ({ ...stage, stride: steps, copies: steps, copyStride: 1 })),
    ],
  };
}
