/** Expectations of payoffs on exp(X), for a normal X. */
import { normalCdf } from '../math/normal.js';
import type { Analytics, Moments } from '../program/market.js';
import type { Expiry, Right } from './option.js';

/** The probability of ending strictly in the money. */
export function exerciseProbability(
  right: Right,
  { mean, variance }: Moments,
  strike: number,
): number {
  const moneyness = (right === 'call' ? 1 : -1) * (mean - Math.log(Math.max(strike, 0)));
  if (variance === 0 || strike <= 0) return moneyness > 0 ? 1 : 0;
  return normalCdf(moneyness / Math.sqrt(variance));
}

/** Black (1976), undiscounted. */
export function black(right: Right, { mean, variance }: Moments, strike: number): number {
  const forward = Math.exp(mean + variance / 2);
  const asset = forward * exerciseProbability(right, { mean: mean + variance, variance }, strike);
  const cash = strike * exerciseProbability(right, { mean, variance }, strike);
  return Math.max(right === 'call' ? asset - cash : cash - asset, 0);
}

/** An option on Π spot^weight at maturity. */
export function geometricOption(
  { right, strike }: { right: Right; strike: number },
  weights: readonly number[],
  { maturity, payment }: Expiry,
  model: Analytics,
): number | undefined {
  const moments = model.logMoments?.([maturity], weights);
  return moments && model.discount(payment) * black(right, moments, strike);
}
