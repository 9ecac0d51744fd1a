/** What options share. */
import { fieldError } from '../errors.js';
import { timeSchema } from '../math/time.js';
import type { Market } from '../program/market.js';
import { exp, linear, log, max, subtract } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { finite, oneOf } from '../schema.js';

export const optionFields = { right: oneOf(['call', 'put']), strike: finite, maturity: timeSchema };

export type Right = 'call' | 'put';

export function intrinsic(right: Right, underlying: Operand, strike: Operand): Operand {
  return max(right === 'call' ? subtract(underlying, strike) : subtract(strike, underlying), 0);
}

/** Σ w·x or Π x^w, with the weights as given. */
export function weightedAverage(
  kind: 'arithmetic' | 'geometric',
  values: readonly Operand[],
  weights: ArrayLike<number>,
): Operand {
  return kind === 'arithmetic' ? linear(values, weights) : exp(linear(values.map(log), weights));
}

export function requireOneAsset(market: Market, product: string): void {
  if (market.assets === 1) return;
  const expected = `one asset for the product ${product}`;
  throw fieldError('invalid-value', 'model.spot', expected, `${market.assets}`);
}
