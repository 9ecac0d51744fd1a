/** From the replicates' sums to the figures that a result reports. */
import { type Estimate, meanAndDeviation } from '../math/statistics.js';
import { criticalValue } from '../math/student.js';
import type { StepBias } from './stepped/bias.js';

/** What a run says of one quantity. */
export interface Reading {
  /** One for each replicate. */
  means: number[];
  /** The standard error that the replicates may share, and so cannot show. */
  floor: number;
  /** The size of any systematic error. */
  bias: number;
  /** The part of it that is due to a model's time steps. */
  steps?: StepBias;
}

/** A number of the result, and the outputs of the program that it is read from. */
export interface Figure {
  key: string;
  outputs: readonly string[];
  /** @param readings One for each of `outputs`. */
  read(readings: readonly Reading[]): Reading;
}

/** The figure that is the mean of the output with the same key. */
export function plainFigure(key: string): Figure {
  return { key, outputs: [key], read: ([reading]) => reading };
}

/** A reading as it would be with no error but the time-step bias that is certain. */
export function onlySteps({ means, steps }: Reading): Reading {
  const [mean] = meanAndDeviation(means);
  return { means: means.map(() => mean), floor: 0, bias: steps?.certain ?? 0 };
}

/** A reading as it would be with no time-step bias. That would still be estimated at √2 times its noise. */
export function onlySampling(reading: Reading): Reading {
  return { ...reading, bias: Math.SQRT2 * (reading.steps?.noise ?? 0) };
}

/** The mean, and its standard error with the floor and the bias in it. */
export function meanAndError({ means, floor, bias }: Reading): [mean: number, error: number] {
  const [mean, deviation] = meanAndDeviation(means);
  return [mean, Math.hypot(Math.max(deviation / Math.sqrt(means.length), floor), bias)];
}

/** Student's t interval. A single replicate has no error bar. */
export function estimateOf(reading: Reading, confidence: number): Estimate {
  const [value, standardError] = meanAndError(reading);
  const count = reading.means.length;
  if (count === 1) return { value, standardError: null, interval: null };
  const halfWidth = Math.max(criticalValue(confidence, count - 1) * standardError, reading.bias);
  return { value, standardError, interval: [value - halfWidth, value + halfWidth] };
}

export function halfWidthOf({ interval }: Estimate): number {
  return interval ? (interval[1] - interval[0]) / 2 : 0;
}
