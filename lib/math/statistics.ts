import { criticalValue } from './student.js';

export interface Estimate {
  value: number;
  /** Null where nothing is randomized. */
  standardError: number | null;
  /** The confidence interval; null where nothing is randomized. */
  interval: [low: number, high: number] | null;
}

/**
 * Measured from the first value, so that equal values have exactly that mean and no deviation; and
 * in units of the widest gap, whose square may lie outside the range of doubles.
 */
export function meanAndDeviation(values: ArrayLike<number>): [mean: number, deviation: number] {
  const count = values.length;
  let shift = 0;
  let unit = Number.MIN_VALUE;
  for (let i = 0; i < count; i++) {
    shift += (values[i] - values[0]) / count;
    unit = Math.max(unit, Math.abs(values[i] - values[0]));
  }
  let squares = 0;
  for (let i = 0; i < count; i++) squares += ((values[i] - values[0] - shift) / unit) ** 2;
  return [values[0] + shift, unit * Math.sqrt(squares / (count - 1))];
}

/**
 * Student's t interval from independent replicates; a single one has no error bar.
 * @param leastError A floor for the standard error of a given value.
 */
export function estimateFrom(
  replicateMeans: ArrayLike<number>,
  confidence: number,
  leastError?: (value: number) => number,
): Estimate {
  const count = replicateMeans.length;
  const [value, deviation] = meanAndDeviation(replicateMeans);
  if (count === 1) return { value, standardError: null, interval: null };
  const standardError = Math.max(deviation / Math.sqrt(count), leastError?.(value) ?? 0);
  const halfWidth = criticalValue(confidence, count - 1) * standardError;
  return { value, standardError, interval: [value - halfWidth, value + halfWidth] };
}

/**
 * Knuth's two-sum on the pair (high, low) at `totals[at]`: the low part collects what rounding takes
 * from the high one. A total is then the same however its terms were grouped.
 */
export function addExactly(totals: Float64Array, at: number, value: number): void {
  const high = totals[at];
  const sum = high + value;
  const taken = sum - high;
  totals[at + 1] += high - (sum - taken) + (value - taken);
  totals[at] = sum;
}
