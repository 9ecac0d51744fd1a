/**
 * The principal components of Brownian motion on n equal steps h (Åkesson and Lehoczky, 1998). With
 * θ = π/(2n + 1), component k has the entries sin((2k + 1)(j + 1)θ)·2/√(2n + 1) and the variance
 * h/(4·sin²((2k + 1)θ/2)).
 */
import type { Stage } from '../core/plan.js';
import { forwardTransform, rootsOfUnity } from '../math/fft.js';
import { concatenate, indices } from '../math/vectors.js';
import { type Factorization, stageOf } from './stages.js';

/** The transform costs about this many multiply-adds for each point and level of its FFT. */
const CHIRP_COST = 5.5;

function denseStage(scales: Float64Array): Stage {
  const n = scales.length;
  const period = 4 * n + 2;
  const sines = Float64Array.from(indices(period), (m) => Math.sin((2 * Math.PI * m) / period));
  const matrix = new Float64Array(n * n);
  for (let j = 0; j < n; j++) {
    for (let k = 0; k < n; k++)
      matrix[j * n + k] = scales[k] * sines[((2 * k + 1) * (j + 1)) % period];
  }
  return stageOf('dense', n, matrix);
}

/** Bluestein (1970): (2k + 1)(j + 1) = (k² + 2k) + (j² + j + 1) − (j − k)², a convolution. */
function chirpStage(scales: Float64Array, size: number): Stage {
  const n = scales.length;
  const period = 4 * n + 2;
  const put = (table: Float64Array, at: number, turns: number, radius: number, phase = 0): void => {
    const angle = (2 * Math.PI * (turns % period)) / period + phase;
    table[2 * at] = radius * Math.cos(angle);
    table[2 * at + 1] = radius * Math.sin(angle);
  };
  const before = new Float64Array(2 * n);
  const after = new Float64Array(2 * n);
  const spectrum = new Float64Array(2 * size);
  for (let k = 0; k < n; k++) {
    put(before, k, k * k + 2 * k, scales[k]);
    put(after, k, k * k + k + 1, 1, -Math.PI / 2);
    put(spectrum, k, -k * k, 1 / size);
    put(spectrum, (size - k) % size, -k * k, 1 / size);
  }
  const roots = rootsOfUnity(size);
  forwardTransform(spectrum, roots);
  return stageOf('chirp', n, concatenate([before, after, spectrum, roots]), size);
}

/** @param deviation The standard deviation of one step. */
export function sineComponents(steps: number, deviation: number): Factorization {
  const variances = Float64Array.from(
    indices(steps),
    (k) => (deviation / (2 * Math.sin(((2 * k + 1) * Math.PI) / (4 * steps + 2)))) ** 2,
  );
  const scales = variances.map((variance) => 2 * Math.sqrt(variance / (2 * steps + 1)));
  const levels = Math.max(2, Math.ceil(Math.log2(2 * steps)));
  const fast = CHIRP_COST * levels * 2 ** levels < steps * steps;
  const stage = fast ? chirpStage(scales, 2 ** levels) : denseStage(scales);
  return { inputs: indices(steps), stages: [stage], variances };
}
