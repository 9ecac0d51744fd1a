/**
 * Principal components of a chain. With L the step-by-step factor and W the weights, the factor is
 * L·Q, for Q the eigenvectors of (WL)ᵀ(WL). Any orthogonal Q keeps the covariance, so it is exact
 * however the eigenproblem is conditioned, and a weight may be zero.
 */
import { type Computation, cached } from '../core/computation.js';
import { checkLimit } from '../errors.js';
import { LIMITS } from '../limits.js';
import { each } from '../math/slices.js';
import { concatenate, indices } from '../math/vectors.js';
import { bridge } from './bridge.js';
import { type Eigenbasis, eigenbasis, withoutNoise } from './eigenbasis.js';
import { breadthFirst } from './order.js';
import { type Chain, isUniformBrownian, subchain, variancesOf } from './process.js';
import { sineComponents } from './sine.js';
import { type Factorization, stageOf } from './stages.js';

/**
 * The precision's rounding and ties blur the leading components by its condition number. On n equal
 * Brownian steps that is about n²; this many times more, as from a nearly repeated time, is too much.
 */
const WORST_CONDITION = 16;

/** LᵀL is the inverse of the tridiagonal L⁻¹L⁻ᵀ. Undefined where that is ill-conditioned. */
function* fromPrecision(chain: Chain): Computation<Eigenbasis | undefined> {
  const { decay, deviation } = chain;
  const n = decay.length;
  const bands = new Float64Array(2 * n - 1);
  let largest = 0;
  // Negated, so that the largest eigenvalue belongs to the largest variance.
  for (let j = 0; j < n; j++) {
    bands[j] = -(1 + (j > 0 ? decay[j] ** 2 : 0)) / deviation[j] ** 2;
    if (j > 0) bands[n + j - 1] = decay[j] / (deviation[j] * deviation[j - 1]);
    largest = Math.max(largest, -bands[j]);
  }
  const trace = variancesOf(chain).reduce((sum, variance) => sum + variance);
  if (!(trace * largest < WORST_CONDITION * n * n)) return undefined;
  // Eigen's tridiagonal solver judges convergence for entries near 1.
  const scaled = bands.map((entry) => entry / largest);
  const { values, vectors } = yield* eigenbasis(scaled, n, true);
  return { values: values.map((value) => -1 / (value * largest)), vectors };
}

function* fromWeights(
  { decay, deviation }: Chain,
  weights?: Float64Array,
): Computation<Eigenbasis> {
  const n = decay.length;
  const gram = new Float64Array(n * n);
  // The squared weight of step j and, decayed, of all that follow it.
  let onward = 0;
  const onwards = new Float64Array(n);
  for (let j = n - 1; j >= 0; j--) {
    onward = (weights?.[j] ?? 1) ** 2 + (j + 1 < n ? decay[j + 1] ** 2 * onward : 0);
    onwards[j] = onward;
  }
  yield* each(n, 4 * n, (j) => {
    for (let i = j, carried = onwards[j] * deviation[j]; i >= 0; carried *= decay[i--]) {
      gram[i * n + j] = gram[j * n + i] = carried * deviation[i];
    }
  });
  return yield* eigenbasis(gram, n);
}

function* solveComponents(chain: Chain, weights?: Float64Array): Computation<Factorization> {
  const { decay, deviation } = chain;
  const n = decay.length;
  const tridiagonal = weights ? undefined : yield* fromPrecision(chain);
  const { values, vectors } = tridiagonal ?? (yield* fromWeights(chain, weights));
  const matrix = new Float64Array(n * n);
  yield* each(n, 4 * n, (j) => {
    for (let k = 0, at = j * n; k < n; k++, at++) {
      matrix[at] = (j > 0 ? decay[j] * matrix[at - n] : 0) + deviation[j] * vectors[k * n + j];
    }
  });
  const stages = [stageOf('dense', n, matrix)];
  return { inputs: indices(n), stages, variances: withoutNoise(values) };
}

/** One dense stage. */
function* denseComponents(
  chain: Chain,
  path: string,
  weights?: Float64Array,
): Computation<Factorization> {
  const steps = chain.decay.length;
  const unit = 'steps for PCA with weights or off a uniform Brownian grid (partial-pca takes more)';
  checkLimit(path, steps, LIMITS.eigenproblem, unit);
  if (!weights && isUniformBrownian(chain))
    return yield* sineComponents(steps, chain.deviation[0], 'dense');
  const key = concatenate([[steps], chain.decay, chain.deviation, weights ?? []]);
  return yield* cached('pca', key, () => solveComponents(chain, weights));
}

/**
 * Principal components at the ascending steps `kept`, and a bridge between them (Åkesson and
 * Lehoczky, 2000).
 * @param weights One for each step that is kept.
 */
function* componentsAt(
  chain: Chain,
  kept: Int32Array,
  path: string,
  weights?: Float64Array,
): Computation<Factorization> {
  if (kept.length === 0) return yield* bridge(chain, breadthFirst(chain.decay.length));
  const coarse = yield* denseComponents(subchain(chain, kept), path, weights);
  const fine = yield* bridge(chain, breadthFirst(chain.decay.length, kept), kept.length);
  const stages = [{ ...coarse.stages[0], indices: kept }, ...fine.stages];
  return { ...coarse, inputs: fine.inputs, stages };
}

/** PCA on `count` evenly spread steps, of which one is the last. */
export function subsequence(chain: Chain, count: number, path: string): Computation<Factorization> {
  const steps = chain.decay.length;
  if (count >= steps) return principalComponents(chain, path);
  const kept = indices(count).map((k) => Math.floor(((k + 1) * steps) / count) - 1);
  return componentsAt(chain, kept, path);
}

/** @param path The field to blame where the chain is too long. */
export function principalComponents(
  chain: Chain,
  path: string,
  weights?: Float64Array,
): Computation<Factorization> {
  const steps = chain.decay.length;
  if (!weights && isUniformBrownian(chain)) return sineComponents(steps, chain.deviation[0]);
  if (!weights?.includes(0)) return denseComponents(chain, path, weights);
  const kept = indices(steps).filter((j) => weights[j] > 0);
  return componentsAt(
    chain,
    kept,
    path,
    weights.filter((weight) => weight > 0),
  );
}
