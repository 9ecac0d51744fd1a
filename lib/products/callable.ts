/** A bond's calls and puts. */
import * as z from 'zod/mini';
import { invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { SHORTEST_STUB, timeSchema } from '../math/time.js';
import type { Market } from '../program/market.js';
import { multiply } from '../program/operations.js';
import { list, object, positive } from '../schema.js';
import type { Payments } from './coupons.js';
import type { ProductExtent } from './extent.js';
import type { Rights } from './product.js';
import { rightsOf, type TimedChoice, withDecisions } from './rights.js';

const redemptions = z.optional(
  list(object({ time: timeSchema, price: positive }), LIMITS.exerciseDates, 0),
);

export const redemptionFields = { calls: redemptions, puts: redemptions };

type Terms = Partial<Record<keyof typeof redemptionFields, z.output<typeof redemptions>>>;

const countOf = ({ calls = [], puts = [] }: Terms): number => calls.length + puts.length;

export const isRedeemable = (terms: Terms): boolean => countOf(terms) > 0;

/** @param straight The extent of the bond without its calls and puts. */
export function redeemableExtent(terms: Terms, straight: ProductExtent): ProductExtent {
  return isRedeemable(terms) ? withDecisions(straight, countOf(terms), 1) : straight;
}

/** Between coupons, accrued interest is paid beside the price. */
export function redeemable(terms: Terms, payments: Payments, market: Market): Rights {
  const { times, amounts } = payments;
  const maturity = times[times.length - 1];
  const choices: TimedChoice[] = [];
  for (const [field, by] of [
    ['calls', 'issuer'],
    ['puts', 'holder'],
  ] as const) {
    for (const [k, { time: given, price }] of (terms[field] ?? []).entries()) {
      const path = `product.${field}[${k}].time`;
      const years = market.calendar.years(given, path);
      if (years > maturity - SHORTEST_STUB) throw invalid(path, 'a time before maturity', given);
      if (years < 0) continue;
      // A date that misses a coupon's by rounding must not lose that coupon.
      const time = times.find((paid) => Math.abs(paid - years) <= SHORTEST_STUB) ?? years;
      const accrued = payments.accruedAt(time);
      if (accrued === undefined) throw invalid(path, 'a date, since dayCount counts days', given);
      choices.push({ time, amount: price + accrued, by });
    }
  }
  return rightsOf(market, {
    choices,
    cashflows: times.map((time, j) => ({ time, amount: amounts[j] })),
    regressors: (time) => [multiply(market.shortRate(time), -1)],
  });
}
