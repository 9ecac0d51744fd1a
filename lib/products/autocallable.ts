/** A note on the worst of its assets, which pays coupons until it is called or matures. */
import * as z from 'zod/mini';
import { fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { shareWarnings } from '../math/percentages.js';
import { SAME_TIME, scheduleSchema, timeSchema } from '../math/time.js';
import type { Cashflow, Market } from '../program/market.js';
import { add, divide, exp, less, multiply, subtract } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { either, flag, list, nonNegative, object, positive, whole } from '../schema.js';
import { survivalThrough } from './continuous.js';
import { onSchedule } from './extent.js';
import { fixingsToCome, flatten, missingPast, pastRows, timesOf } from './fixings.js';
import { logExtreme } from './option.js';
import type { Product } from './product.js';
import { isContinuous, monitoredTimes, monitoringExtent, monitoringSchema } from './span.js';

const schema = object({
  type: z.literal('autocallable'),
  notional: positive,
  initialLevels: list(positive, LIMITS.assets),
  maturity: timeSchema,
  observations: scheduleSchema,
  callBarrier: either('a share of the initial levels, or one for each observation', [
    positive,
    list(z.nullable(positive), LIMITS.dimension),
  ]),
  couponBarrier: nonNegative,
  protectionBarrier: nonNegative,
  coupon: nonNegative,
  memory: z.optional(flag),
  protectionMonitoring: z.optional(monitoringSchema),
  pastFixings: z.optional(pastRows),
  missedCoupons: z.optional(whole(0, LIMITS.dimension)),
  breached: z.optional(flag),
});

type Terms = z.output<typeof schema>;

const PATH = 'product.observations';

/** The log of the lowest spot, as a share of its initial level. The spots are rows of all assets. */
function logWorst({ initialLevels: levels }: Terms, spots: readonly Operand[]): Operand {
  const shares = spots.map((spot, at) => divide(spot, levels[at % levels.length]));
  return logExtreme('min', shares);
}

/** A spot of 105 is at 1.05 of 100, however the two logarithms round. */
const ROUNDING = 1e-14;

function isBelow(logLevel: Operand, barrier: number | null): Operand {
  if (barrier === null) return 1;
  return barrier === 0 ? 0 : less(logLevel, Math.log(barrier) - ROUNDING);
}

function callBarriers({ callBarrier }: Terms, dates: number): (number | null)[] {
  if (typeof callBarrier === 'number') return new Array<number>(dates).fill(callBarrier);
  if (callBarrier.length === dates) return callBarrier;
  const expected = `a number, or ${dates}: one for each time of ${PATH}`;
  throw invalid('product.callBarrier', expected, callBarrier);
}

/** The observations that are over, and the coupons that they leave owing. */
function historyOf(terms: Terms, times: number[], calls: readonly (number | null)[]) {
  const { pastFixings = [], missedCoupons, initialLevels } = terms;
  if (missedCoupons && !terms.memory)
    throw invalid('product.missedCoupons', '0, since memory is not true', missedCoupons);
  if (missedCoupons !== undefined) {
    if (pastFixings.length === 0)
      return { over: times.filter((time) => time < 0).length, missed: missedCoupons };
    throw invalid('product.missedCoupons', 'either this or pastFixings', missedCoupons);
  }
  fixingsToCome(times, pastFixings, PATH);
  if (pastFixings.length > 0 && !(times[pastFixings.length - 1] <= 0))
    throw invalid('product.pastFixings', `fixings only for past times of ${PATH}`, pastFixings);
  flatten(pastFixings, initialLevels.length, 'product.pastFixings');
  let missed = 0;
  for (const [j, row] of pastFixings.entries()) {
    const worst = logWorst(terms, [row].flat());
    if (!isBelow(worst, calls[j])) {
      const expected = 'fixings below the call barrier, since a called note has no price';
      throw invalid(`product.pastFixings[${j}]`, expected, row);
    }
    missed = terms.memory && isBelow(worst, terms.couponBarrier) ? missed + 1 : 0;
  }
  return { over: pastFixings.length, missed };
}

/** The chance of a touch. The call depends on the spots at `dates`, so the span is cut at each. */
function touchChance(terms: Terms, [from, to]: number[], dates: number[], market: Market): Operand {
  if (market.assets > 1) {
    const expected = 'a schedule such as { "every": "1D" }, since there are several assets';
    throw fieldError('unsupported', 'product.protectionMonitoring', expected, 'a continuous span');
  }
  const lower = terms.protectionBarrier * terms.initialLevels[0];
  if (to < 0 || lower === 0) return 0;
  if (from <= 0 && market.today.spots[0] < lower) return 1;
  const ends = [Math.max(from, 0), ...dates.filter((time) => time > from && time < to), to];
  let survival: Operand = 1;
  for (let j = 1; j < ends.length; j++) {
    if (ends[j] <= ends[j - 1] + SAME_TIME) continue;
    const span = { from: ends[j - 1], to: ends[j] };
    survival = multiply(survival, survivalThrough({ lower }, span, market));
  }
  return subtract(1, survival);
}

/** The share of the notional that is lost, if the note lives to maturity. */
function lossOf(terms: Terms, dates: number[], maturity: number, market: Market): Operand {
  const { protectionMonitoring: monitoring, protectionBarrier, breached } = terms;
  const path = 'product.protectionMonitoring';
  const final = logWorst(terms, market.spots([maturity], 'model.spot'));
  if (monitoring === undefined) {
    if (breached) throw invalid('product.breached', `false, since there is no ${path}`, breached);
    return multiply(isBelow(final, protectionBarrier), subtract(1, exp(final)));
  }
  const times = monitoredTimes(monitoring, terms, market.calendar, path);
  if (times[0] < 0 && breached === undefined)
    throw missingPast('product.breached', 'true or false', path);
  const fall = multiply(less(final, 0), subtract(1, exp(final)));
  if (breached) return fall;
  if (isContinuous(monitoring)) return multiply(touchChance(terms, times, dates, market), fall);
  const watched = times.filter((time) => time >= 0);
  if (watched.length === 0) return 0;
  return multiply(isBelow(logWorst(terms, market.spots(watched, path)), protectionBarrier), fall);
}

export const autocallable: Product<typeof schema> = {
  schema,
  underlying: 'assets',
  extent({ observations, protectionMonitoring = 0, maturity }, yearsTo) {
    const dates = onSchedule(observations, yearsTo(maturity));
    const watched = monitoringExtent(protectionMonitoring, dates.horizon).times;
    const equalSteps = dates.equalSteps && watched === 0;
    const times = dates.times + watched + (dates.equalSteps ? 0 : 1);
    return { ...dates, times, equalSteps, operations: 10 * dates.times, jumps: true };
  },
  payoff(terms, market) {
    const { notional, initialLevels, coupon, couponBarrier, protectionBarrier } = terms;
    if (initialLevels.length !== market.assets)
      throw invalid('product.initialLevels', `${market.assets}, one for each asset`, initialLevels);
    const maturity = market.calendar.maturity(terms.maturity);
    const times = timesOf(terms.observations, terms, market.calendar, PATH);
    const calls = callBarriers(terms, times.length);
    market.warnings.push(
      ...shareWarnings(
        { callBarrier: calls[calls.length - 1] ?? 0, couponBarrier, protectionBarrier },
        5,
      ),
      ...shareWarnings({ coupon }, 1),
    );
    const { over, missed } = historyOf(terms, times, calls);
    const spots = market.spots(times.slice(over), PATH);

    const cashflows: Cashflow[] = [];
    let alive: Operand = 1;
    let owed: Operand = missed;
    for (const [k, time] of times.slice(over).entries()) {
      const worst = logWorst(terms, spots.slice(k * market.assets, (k + 1) * market.assets));
      const misses = isBelow(worst, couponBarrier);
      const stays = isBelow(worst, calls[over + k]);
      const due = add(owed, 1);
      const earned = multiply(multiply(alive, subtract(1, misses)), due);
      const called = multiply(alive, subtract(1, stays));
      cashflows.push({ time, amount: add(multiply(coupon, earned), called) });
      owed = terms.memory ? multiply(due, misses) : 0;
      alive = multiply(alive, stays);
    }
    const repaid = subtract(1, lossOf(terms, times.slice(over), maturity, market));
    cashflows.push({ time: maturity, amount: multiply(alive, repaid) });
    return { value: multiply(notional, market.presentValue(cashflows)) };
  },
};
