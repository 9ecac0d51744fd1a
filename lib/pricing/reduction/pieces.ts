/** Functions of one normal t that are a sum of exponentials on each of a few intervals. */
import { add, divide, max, min, multiply } from '../../program/operations.js';
import type { Operand } from '../../program/value.js';
import {
  constantTerm,
  EVERYWHERE,
  type Interval,
  NOWHERE,
  scaled,
  type Term,
} from './exponential-sum.js';

export interface Piece extends Interval {
  terms: readonly Term[];
}

/** Thrown to give up. It is no Error, since a stack trace would cost more than the attempt. */
export const REFUSED = Symbol('not integrable');
export function refuse(): never {
  throw REFUSED;
}

const MOST_PIECES = 64;
export const ONE = [constantTerm(1, 1)];

export const isWhole = ({ low, high }: Interval): boolean => low === -Infinity && high === Infinity;
export const isEmpty = ({ low, high }: Interval): boolean => low === Infinity || high === -Infinity;

export function intersect(a: Interval, b: Interval): Interval {
  if (isEmpty(a) || isEmpty(b)) return NOWHERE;
  const low =
    a.low === -Infinity || a.low === b.low
      ? b.low
      : b.low === -Infinity
        ? a.low
        : max(a.low, b.low);
  const high =
    a.high === Infinity || a.high === b.high
      ? b.high
      : b.high === Infinity
        ? a.high
        : min(a.high, b.high);
  return { low, high };
}

export function complement(interval: Interval): Interval | undefined {
  if (isEmpty(interval)) return EVERYWHERE;
  if (interval.low === -Infinity) return { low: interval.high, high: Infinity };
  return interval.high === Infinity ? { low: -Infinity, high: interval.low } : undefined;
}

export function product(a: readonly Piece[], b: readonly Piece[]): Piece[] {
  if (a.length * b.length > MOST_PIECES) refuse();
  const pieces: Piece[] = [];
  for (const p of a) {
    for (const q of b) {
      const interval = intersect(p, q);
      if (isEmpty(interval)) continue;
      if (p.terms.length > 1 && q.terms.length > 1 && p.terms.length * q.terms.length > 256)
        refuse();
      const terms =
        p.terms === ONE
          ? q.terms
          : q.terms === ONE
            ? p.terms
            : p.terms.flatMap((u) =>
                q.terms.map((v) => ({
                  weight: u.weight * v.weight,
                  value: multiply(u.value, v.value),
                  centre: u.centre * v.centre,
                  rate: add(u.rate, v.rate),
                  rateNow: u.rateNow + v.rateNow,
                })),
              );
      pieces.push({ ...interval, terms });
    }
  }
  return pieces;
}

export function negated(pieces: readonly Piece[]): Piece[] {
  return pieces.map((piece) => ({ ...piece, terms: scaled(piece.terms, -1) }));
}

/** 1 − an indicator. */
export function otherwise(pieces: readonly Piece[]): Piece[] {
  const rest = pieces.length === 1 && pieces[0].terms === ONE ? complement(pieces[0]) : undefined;
  return rest ? [{ ...rest, terms: ONE }] : [{ ...EVERYWHERE, terms: ONE }, ...negated(pieces)];
}

/** Where value + rate·t > 0. */
export function lineIsPositive(value: Operand, rate: Operand, rateNow: number): Interval {
  if (!(Math.abs(rateNow) > 1e-9)) refuse();
  const t = divide(multiply(value, -1), rate);
  return rateNow > 0 ? { low: t, high: Infinity } : { low: -Infinity, high: t };
}
