/**
 * The principal components of Brownian motion on n equal steps h (Åkesson and Lehoczky, 1998). With
 * θ = π/(2n + 1), component k has the entries sin((2k + 1)(j + 1)θ)·2/√(2n + 1) and the variance
 * h/(4·sin²((2k + 1)θ/2)).
 */
import { type Computation, cached } from '../core/computation.js';
import type { Stage } from '../core/plan.js';
import { forwardTransform, writeRoots } from '../math/fft.js';
import { each } from '../math/slices.js';
import { indices } from '../math/vectors.js';
import { type Factorization, stageOf } from './stages.js';

/** The transform costs about this many multiply-adds for each point and level of its FFT. */
const CHIRP_COST = 7;

function* denseStage(scales: Float64Array): Computation<Stage> {
  const n = scales.length;
  const period = 4 * n + 2;
  const sines = new Float64Array(period).map((_, m) => Math.sin((2 * Math.PI * m) / period));
  const matrix = new Float64Array(n * n);
  yield* each(n, 4 * n, (j) => {
    for (let k = 0; k < n; k++)
      matrix[j * n + k] = scales[k] * sines[((2 * k + 1) * (j + 1)) % period];
  });
  return stageOf('dense', n, matrix);
}

function transformSize(steps: number): number {
  return Math.max(4, 2 ** Math.ceil(Math.log2(2 * steps)));
}

/** Bluestein (1970): (2k + 1)(j + 1) = (k² + 2k) + (j² + j + 1) − (j − k)², a convolution. */
function* chirpStage(scales: Float64Array): Computation<Stage> {
  const n = scales.length;
  const size = transformSize(n);
  const period = 4 * n + 2;
  const weights = new Float64Array(4 * n + 4 * size);
  const put = (at: number, turns: number, radius: number, phase = 0): void => {
    const angle = (2 * Math.PI * (turns % period)) / period + phase;
    weights[2 * at] = radius * Math.cos(angle);
    weights[2 * at + 1] = radius * Math.sin(angle);
  };
  yield* each(n, 200, (k) => {
    put(k, k * k + 2 * k, scales[k]);
    put(n + k, k * k + k + 1, 1, -Math.PI / 2);
    put(2 * n + k, -k * k, 1 / size);
    put(2 * n + ((size - k) % size), -k * k, 1 / size);
  });
  const roots = weights.subarray(4 * n + 2 * size);
  yield* writeRoots(roots);
  yield* forwardTransform(weights.subarray(4 * n, 4 * n + 2 * size), roots);
  return stageOf('chirp', n, weights, size);
}

const STAGES = { dense: denseStage, chirp: chirpStage };

/** Whichever of the two ways to apply the components is measured faster. */
export function fasterForm(steps: number): keyof typeof STAGES {
  const size = transformSize(steps);
  return CHIRP_COST * size * Math.log2(size) < steps * steps ? 'chirp' : 'dense';
}

/** @param deviation The standard deviation of one step. */
export function sineComponents(
  steps: number,
  deviation: number,
  form = fasterForm(steps),
): Computation<Factorization> {
  return cached(form, Float64Array.of(steps, deviation), function* () {
    const variances = new Float64Array(steps);
    const scales = new Float64Array(steps);
    yield* each(steps, 40, (k) => {
      const root = deviation / (2 * Math.sin(((2 * k + 1) * Math.PI) / (4 * steps + 2)));
      variances[k] = root * root;
      scales[k] = (2 * root) / Math.sqrt(2 * steps + 1);
    });
    return { inputs: indices(steps), stages: [yield* STAGES[form](scales)], variances };
  });
}
