/** A smooth function of one operand, as a polynomial that a payoff program can run. */
import { dot } from '../math/vectors.js';
import { add, linear, max, min, multiply } from '../program/operations.js';
import type { Operand } from '../program/value.js';

export interface Domain {
  low: number;
  high: number;
}

const NODES = 20;
const COSINES = Array.from({ length: NODES }, (_, k) =>
  Array.from({ length: NODES }, (_, i) => Math.cos((Math.PI * k * (i + 0.5)) / NODES)),
);

/** The Chebyshev series that interpolates `f`. */
export function chebyshevSeries(f: (x: number) => number, { low, high }: Domain): number[] {
  const values = COSINES[1].map((t) => f((low + high + t * (high - low)) / 2));
  return COSINES.map((cosines, k) => (dot(cosines, values) * (k === 0 ? 1 : 2)) / NODES);
}

/** The same polynomial in powers, from the constant up, which costs one instruction a term. */
export function toPowers(series: readonly number[]): number[] {
  const powers = series.map(() => 0);
  let [previous, current] = [[0, 1], [1]];
  for (const coefficient of series) {
    for (const [k, term] of current.entries()) powers[k] += coefficient * term;
    const next = [0, ...current].map((term, k) => 2 * term - (previous[k] ?? 0));
    [previous, current] = [current, next];
  }
  return powers;
}

/** The polynomial at x, held flat outside its domain. */
export function polynomialAt(
  powers: readonly Operand[],
  { low, high }: Domain,
  x: Operand,
): Operand {
  const t = linear([min(max(x, low), high)], [2 / (high - low)], (low + high) / (low - high));
  return powers.reduceRight((higher, coefficient) => add(multiply(higher, t), coefficient));
}
