import { normalQuantile } from '../math/normal.js';
import { type Estimate, meanAndDeviation } from '../math/statistics.js';
import { criticalValue } from '../math/student.js';
import type { StudyCoverage } from './result.js';

export function withInterval(
  value: number,
  standardError: number,
  confidence: number,
  degrees: number,
): Estimate {
  const halfWidth = criticalValue(confidence, degrees) * standardError;
  return { value, standardError, interval: [value - halfWidth, value + halfWidth] };
}

const mean = (values: number[]): number => meanAndDeviation(values)[0];

export function rootMeanSquare(values: number[]): number {
  return Math.hypot(...values) / Math.sqrt(values.length);
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The variance of log RMS, by the delta method: (kurtosis − 1)/(4·runs). A few runs understate a
 * kurtosis, so it is taken to be at least the normal's. One run has no sampling error to speak of:
 * only an unrandomized method has so few.
 */
function logVariance(errors: number[]): number {
  if (errors.length === 1) return 0;
  const rms = rootMeanSquare(errors);
  const kurtosis = mean(errors.map((error) => (error / rms) ** 4));
  return (Math.max(kurtosis, 3) - 1) / (4 * errors.length);
}

/**
 * Least squares of log RMS error on log samples. The sizes are independent, and scatter about the
 * line both by sampling and because no power law is exact; the larger of the two variances serves.
 */
export function fitRate(
  sizes: { samples: number; errors: number[] }[],
  confidence: number,
): Estimate | null {
  const degrees = sizes.reduce((total, { errors }) => total + errors.length, -2);
  if (new Set(sizes.map(({ samples }) => samples)).size < 2 || degrees < 1) return null;
  const centred = (values: number[]): number[] => values.map((value) => value - mean(values));
  const x = centred(sizes.map(({ samples }) => Math.log(samples)));
  const y = centred(sizes.map(({ errors }) => Math.log(rootMeanSquare(errors))));
  const spread = mean(x.map((xi) => xi * xi));
  const rate = mean(x.map((xi, i) => -xi * y[i])) / spread;
  const misfit = Math.hypot(...y.map((yi, i) => yi + rate * x[i])) ** 2;
  const variance = Math.max(
    mean(sizes.map(({ errors }) => logVariance(errors))),
    sizes.length > 2 ? misfit / (sizes.length - 2) : 0,
  );
  return withInterval(rate, Math.sqrt(variance / (spread * sizes.length)), confidence, degrees);
}

/** With the score interval of Wilson (1927), which holds near 0 and 1. */
export function coverageOf(hits: boolean[], confidence: number): StudyCoverage | null {
  const trials = hits.length;
  if (trials === 0) return null;
  const value = hits.filter(Boolean).length / trials;
  const pull = normalQuantile(0.5 + confidence / 2) ** 2 / trials;
  const centre = (value + pull / 2) / (1 + pull);
  const halfWidth = Math.sqrt(pull * value * (1 - value) + pull ** 2 / 4) / (1 + pull);
  const low = Math.min(Math.max(centre - halfWidth, 0), value);
  return { value, interval: [low, Math.max(Math.min(centre + halfWidth, 1), value)], trials };
}
