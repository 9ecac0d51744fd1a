import * as z from 'zod/mini';
import { invalid } from '../errors.js';
import { percentageWarnings, SUSPECT } from '../math/percentages.js';
import { dot } from '../math/vectors.js';
import type { Market } from '../program/market.js';
import { exp, linear, multiply, subtract } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { object, oneOf } from '../schema.js';
import { isRedeemable, redeemable, redeemableExtent, redemptionFields } from './callable.js';
import { couponFields, paymentsOf } from './coupons.js';
import { onSchedule } from './extent.js';
import type { Product } from './product.js';

const schema = object({
  type: z.literal('bond'),
  ...couponFields,
  discounting: z.optional(oneOf(['exact', 'left-rate'])),
  ...redemptionFields,
});

/** Each period is discounted at the short rate of its start, as in Morokoff (1998). */
function leftRateDiscounts(times: readonly number[], market: Market): Operand[] {
  let exponent: Operand = 0;
  return times.map((time, j) => {
    const start = times[j - 1] ?? 0;
    const length = j === 0 && time > 0 ? subtract(time, market.elapsed) : time - start;
    exponent = subtract(exponent, multiply(market.shortRate(start), length));
    return exp(exponent);
  });
}

export const bond: Product<typeof schema> = {
  schema,
  underlying: 'rates',
  extent(terms, yearsTo) {
    const horizon = yearsTo(terms.maturity);
    const coupons = onSchedule(Math.ceil(horizon * terms.paymentsPerYear), horizon);
    // Coupons count back from maturity, so the first period may be short.
    return redeemableExtent(terms, { ...coupons, equalSteps: false });
  },
  payoff(terms, market) {
    const payments = paymentsOf(terms, market.calendar);
    const { times, amounts, accrued } = payments;
    market.warnings.push(
      ...percentageWarnings('product.couponRate', [terms.couponRate], SUSPECT.rate),
    );
    const cashflows = times.map((time, j) => ({ time, amount: amounts[j] }));
    const rights = isRedeemable(terms) ? redeemable(terms, payments, market) : undefined;
    if (rights && terms.discounting === 'left-rate')
      throw invalid('product.discounting', 'exact, with calls or puts', terms.discounting);
    const value = rights
      ? 0
      : terms.discounting === 'left-rate'
        ? linear(leftRateDiscounts(times, market), amounts)
        : market.presentValue(cashflows.filter(({ amount }) => amount !== 0));
    const outputs = [
      { name: 'cleanPrice', value: subtract(value, accrued), includesRights: true },
      { name: 'accruedInterest', value: accrued },
    ];
    return { value, outputs, rights };
  },
  closedForm(terms, model) {
    if (isRedeemable(terms)) return undefined;
    const { times, amounts } = paymentsOf(terms, model.calendar);
    const discounts =
      terms.discounting === 'left-rate'
        ? model.leftRateDiscounts?.(times)
        : times.map(model.discount);
    return discounts && dot(discounts, amounts);
  },
};
