/**
 * Partial principal components (Åkesson and Lehoczky, 2000): the first k exactly, and the rest of
 * the path from a bridge B. Their Theorem 1 projects k extra normals away; turning the bridge's own
 * normals onto the eigenvectors of (WB)ᵀ(WB) needs none, and is exact however well those converge.
 */
import { type Computation, cached } from '../core/computation.js';
import type { Stage } from '../core/plan.js';
import { checkLimit } from '../errors.js';
import { inSlices, type Sliced } from '../math/slices.js';
import { concatenate } from '../math/vectors.js';
import { transposedStage } from './apply.js';
import { bridge } from './bridge.js';
import { leadingEigenpairs } from './lanczos.js';
import { breadthFirst } from './order.js';
import type { Chain } from './process.js';
import { rotation } from './rotation.js';
import type { Factorization } from './stages.js';

const MOST_COMPONENTS = 256;
/** Components times steps. */
const MOST_ENTRIES = 2 ** 20;

function recur({ size, indices, weights }: Stage, x: Float64Array): Sliced {
  return inSlices(size, 8, (from, to) => {
    for (let at = 3 * from; at < 3 * to; at += 3) {
      x[indices[at]] =
        weights[at] * x[indices[at]] +
        weights[at + 1] * x[indices[at + 1]] +
        weights[at + 2] * x[indices[at + 2]];
    }
  });
}

function* solve(chain: Chain, count: number, weights?: Float64Array): Computation<Factorization> {
  const steps = chain.decay.length;
  const base = yield* bridge(chain, breadthFirst(steps));
  const [forward] = base.stages;
  const backward = yield* transposedStage(forward);
  function* gram(normals: Float64Array): Sliced<Float64Array> {
    const x = normals.slice();
    yield* recur(forward, x);
    if (weights) for (let j = 0; j < steps; j++) x[j] *= weights[j] ** 2;
    yield* recur(backward, x);
    return x;
  }
  const { values, vectors } = yield* leadingEigenpairs(gram, steps, count);
  if (vectors.length === 0) return base;
  const stages = [yield* rotation(vectors, base.inputs), forward];
  return { inputs: base.inputs, stages, variances: values };
}

/** @param path The field that holds `components`. */
export function partialComponents(
  chain: Chain,
  components: number,
  path: string,
  weights?: Float64Array,
): Computation<Factorization> {
  const steps = chain.decay.length;
  const count = Math.min(components, steps);
  const most = Math.min(MOST_COMPONENTS, Math.floor(MOST_ENTRIES / steps));
  checkLimit(path, count, most, `components of partial-pca on ${steps} steps`);
  const key = concatenate([[steps, count], chain.decay, chain.deviation, weights ?? []]);
  return cached('partial-pca', key, () => solve(chain, count, weights));
}
