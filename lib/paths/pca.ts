/**
 * Principal components of a chain. With L the step-by-step factor and W the weights, the factor is
 * L·Q, for Q the eigenvectors of (WL)ᵀ(WL). Any orthogonal Q keeps the covariance, so it is exact
 * however the eigenproblem is conditioned, and a weight may be zero.
 */
import { type Computation, cached } from '../core/computation.js';
import { checkLimit } from '../errors.js';
import { LIMITS } from '../limits.js';
import { concatenate, indices, rowOf } from '../math/vectors.js';
import { type Eigenbasis, eigenbasis } from './eigenbasis.js';
import { type Chain, isUniformBrownian } from './process.js';
import { sineComponents } from './sine.js';
import { type Factorization, stageOf } from './stages.js';

/** LᵀL is the inverse of the tridiagonal L⁻¹L⁻ᵀ. */
function* fromPrecision({ decay, deviation }: Chain): Computation<Eigenbasis> {
  const n = decay.length;
  const bands = new Float64Array(2 * n - 1);
  // Negated, so that the largest eigenvalue belongs to the largest variance.
  for (let j = 0; j < n; j++) {
    bands[j] = -(1 + (j > 0 ? decay[j] ** 2 : 0)) / deviation[j] ** 2;
    if (j > 0) bands[n + j - 1] = decay[j] / (deviation[j] * deviation[j - 1]);
  }
  const { values, vectors } = yield* eigenbasis(bands, n, true);
  return { values: values.map((value) => -1 / value), vectors };
}

function* fromWeights(
  { decay, deviation }: Chain,
  weights?: Float64Array,
): Computation<Eigenbasis> {
  const n = decay.length;
  const gram = new Float64Array(n * n);
  // The squared weight of step j and, decayed, of all that follow it.
  let onward = 0;
  for (let j = n - 1; j >= 0; j--) {
    onward = (weights?.[j] ?? 1) ** 2 + (j + 1 < n ? decay[j + 1] ** 2 * onward : 0);
    for (let i = j, carried = onward * deviation[j]; i >= 0; carried *= decay[i--]) {
      gram[i * n + j] = gram[j * n + i] = carried * deviation[i];
    }
    if (j % 32 === 0) yield;
  }
  return yield* eigenbasis(gram, n);
}

function* denseComponents(chain: Chain, weights?: Float64Array): Computation<Factorization> {
  const { decay, deviation } = chain;
  const n = decay.length;
  // A nearly repeated time makes the precision too large to resolve the leading components.
  const widest = deviation.reduce((most, d) => Math.max(most, d), 0);
  const regular = !weights && deviation.every((d) => d > 1e-2 * widest);
  const { values, vectors } = yield* regular ? fromPrecision(chain) : fromWeights(chain, weights);
  const matrix = new Float64Array(n * n);
  for (let k = 0; k < n; k++) {
    const vector = rowOf(vectors, k, n);
    for (let j = 0, x = 0; j < n; j++) {
      x = decay[j] * x + deviation[j] * vector[j];
      matrix[j * n + k] = x;
    }
    if (k % 32 === 31) yield;
  }
  const variances = values.map((value) => Math.max(value, 0));
  return { inputs: indices(n), stages: [stageOf('dense', n, matrix)], variances };
}

/** @param path The field to blame where the chain is too long. */
export function* principalComponents(
  chain: Chain,
  path: string,
  weights?: Float64Array,
): Computation<Factorization> {
  const steps = chain.decay.length;
  if (!weights && isUniformBrownian(chain)) return sineComponents(steps, chain.deviation[0]);
  checkLimit(path, steps, LIMITS.eigenproblem, 'steps for PCA off a uniform Brownian grid');
  const key = concatenate([[steps], chain.decay, chain.deviation, weights ?? []]);
  return yield* cached('pca', key, () => denseComponents(chain, weights));
}
