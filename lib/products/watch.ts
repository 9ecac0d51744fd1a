/** Whether, and when, one asset touches a barrier: on a schedule, or at any moment of a span. */
import * as z from 'zod/mini';
import { invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { generatedSchema, SAME_TIME, timeList } from '../math/time.js';
import type { Market } from '../program/market.js';
import { add, log, multiply, subtract } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { either, finite, flag, oneOf, whole } from '../schema.js';
import { along } from './bridges.js';
import { type Corridor, isInside, survivalThrough, touchValueOver } from './continuous.js';
import type { ProductExtent } from './extent.js';
import { missingPast } from './fixings.js';
import { type Dated, expiryOf, intrinsic, logExtreme, pay, type Right } from './option.js';
import type { Payoff } from './product.js';
import {
  continuousForms,
  isContinuous,
  MONITORING,
  type Monitoring,
  monitoredTimes,
  monitoringExtent,
} from './span.js';

export const paidAtSchema = oneOf(['payment', 'touch']);

export const knockFields = {
  monitoring: either(MONITORING, [
    whole(1, LIMITS.dimension),
    timeList(0),
    generatedSchema,
    ...continuousForms,
  ]),
  rebate: z.optional(finite),
  breached: z.optional(flag),
  rebateAt: z.optional(paidAtSchema),
};

type Watched = Dated & { monitoring: Monitoring; breached?: boolean };

export interface Watch {
  /** The chance, given the simulated spots, that no barrier is ever touched. */
  survival(): Operand;
  /** Today's value of 1 paid at the first touch, unless that is past. */
  touchValue(): Operand;
}

const known = (survival: number, touchValue: number): Watch => ({
  survival: () => survival,
  touchValue: () => touchValue,
});

export function isOutside({ lower = 0, upper = Infinity }: Corridor, spot: number): boolean {
  return spot <= lower || spot >= upper;
}

export function watchExtent(
  monitoring: Monitoring,
  horizon: number,
  atTouch: boolean,
): ProductExtent {
  const extent = monitoringExtent(monitoring, horizon, atTouch ? 2 : 1);
  return { ...extent, operations: atTouch ? 4 * extent.times : 0, jumps: true };
}

function onDates(corridor: Corridor, times: readonly number[], market: Market): Watch {
  const spots = market.spots(times, 'product.monitoring');
  return {
    survival: () => isInside(corridor, (side) => logExtreme(side, spots)),
    touchValue() {
      let alive: Operand = 1;
      const cashflows = times.map((time, j) => {
        const stays = isInside(corridor, () => log(spots[j]));
        const amount = multiply(alive, subtract(1, stays));
        alive = multiply(alive, stays);
        return { time, amount };
      });
      return market.presentValue(cashflows);
    },
  };
}

function throughout(corridor: Corridor, from: number, to: number, market: Market): Watch {
  return {
    survival: () => survivalThrough(corridor, { from, to }, market),
    touchValue: () =>
      along(market, { from, to, normals: true }, (bridges) => touchValueOver(corridor, bridges)),
  };
}

/** @param state What a touch makes of the trade, for a warning: "knocked out". */
export function watch(corridor: Corridor, terms: Watched, state: string, market: Market): Watch {
  const { lower = 0, upper = Infinity } = corridor;
  if (upper <= lower) throw invalid('product.upper', `a level above lower, ${lower}`, upper);
  const { monitoring, breached } = terms;
  const path = 'product.monitoring';
  const all = monitoredTimes(monitoring, terms, market.calendar, path);
  if (all[0] < 0 && breached === undefined)
    throw missingPast('product.breached', 'true or false', path);
  if (breached) return known(0, 0);

  const [from, to] = [all[0], all[all.length - 1]];
  const includesToday = isContinuous(monitoring)
    ? from <= SAME_TIME && to >= 0
    : all.some((time) => time >= 0 && time <= SAME_TIME);
  if (isOutside(corridor, market.today.spots[0])) {
    if (includesToday) {
      const message = `today's spot is at or beyond the barrier, so the option is priced as ${state}`;
      market.warnings.push({ code: 'barrier-breached', message });
      return known(0, 1);
    }
    const message =
      "today's spot is at or beyond the barrier, but today is not monitored: set breached to true if the option has already knocked";
    market.warnings.push({ code: 'spot-beyond-barrier', message });
  }
  if (!(to > SAME_TIME)) return known(1, 0);
  if (isContinuous(monitoring)) return throughout(corridor, includesToday ? 0 : from, to, market);
  return onDates(
    corridor,
    all.filter((time) => time > SAME_TIME),
    market,
  );
}

interface KnockTerms extends Watched {
  right: Right;
  strike: number;
  rebate?: number;
  rebateAt?: z.output<typeof paidAtSchema>;
}

/** A European that a touch brings to life or ends. */
export function knockPayoff(
  terms: KnockTerms,
  corridor: Corridor,
  knock: 'in' | 'out',
  market: Market,
): Payoff {
  const { rebate = 0, rebateAt } = terms;
  const expiry = expiryOf(terms, market.calendar, knock === 'out' && terms.breached);
  if (knock === 'in' && rebateAt === 'touch') {
    const expected = "payment, since a knock-in's rebate is due only if there is no touch";
    throw invalid('product.rebateAt', expected, rebateAt);
  }
  const { survival, touchValue } = watch(corridor, terms, `knocked ${knock}`, market);
  const live = knock === 'out' ? survival() : subtract(1, survival());
  const option = multiply(live, intrinsic(terms.right, market.spot(expiry.maturity), terms.strike));
  if (rebateAt !== 'touch' || rebate === 0)
    return pay(add(option, multiply(rebate, subtract(1, live))), expiry, market);
  return { value: add(pay(option, expiry, market).value, multiply(rebate, touchValue())) };
}
