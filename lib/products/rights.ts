/** Rights to end a trade early, laid out as the dates on which a policy looks at the market. */
import { checkLimit } from '../errors.js';
import { LIMITS } from '../limits.js';
import { countUpTo, SAME_TIME, type Schedule, TimeGrid } from '../math/time.js';
import { timelineOf } from '../math/timeline.js';
import type { Cashflow, Market } from '../program/market.js';
import { add, max, min, sqrt } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { onSchedule, type ProductExtent } from './extent.js';
import type { Choice, Decision, Party, Payoff, Rights } from './product.js';

export interface TimedChoice extends Choice {
  time: number;
  /** By default the holder. */
  by?: Party;
}

export interface RightsTerms {
  choices: readonly TimedChoice[];
  /** Those dated after an exercise are not paid. */
  cashflows?: readonly Cashflow[];
  /** What the policy looks at: see `Decision`. */
  regressors(time: number): Operand[];
  /** A value that the trade is known to reach, such as that of exercise at maturity alone. */
  atLeast?: number;
}

/**
 * The martingale is rebalanced at least this often in a trade's life, whether or not anyone may
 * exercise then, unless the method says otherwise. The bounds close in as the periods shorten.
 */
export const LEAST_PERIODS = 24;

/** The extent of a payoff once it has so many dates of exercise, and at most so many regressors. */
export function withDecisions(
  extent: ProductExtent,
  dates: number,
  regressors: number,
): ProductExtent {
  return { ...extent, equalSteps: false, jumps: true, exercise: { dates, regressors } };
}

/** The extent of an option that pays only when it is exercised. */
export function exerciseExtent(
  dates: Schedule,
  horizon: number,
  regressors: number,
): ProductExtent {
  return withDecisions(onSchedule(0, horizon), timelineOf(dates, horizon).times, regressors);
}

/** The dates still to come of an option's schedule of exercise, which always ends with maturity. */
export function exerciseTimes(schedule: Schedule, maturity: number, market: Market): number[] {
  const path = 'product.exercise';
  const listed = market.calendar.wholeSchedule(schedule, maturity, path);
  const times = [...listed.filter((time) => time >= 0 && time < maturity - SAME_TIME), maturity];
  checkLimit(path, times.length, LIMITS.exerciseDates, 'dates');
  return [...(times[0] <= SAME_TIME ? [0] : []), ...new TimeGrid(times).times];
}

/** Today, the dates of exercise, the end, and equal steps across any long wait between them. */
function timesOf({ choices, cashflows = [] }: RightsTerms, periods: number): number[] {
  const end = [...choices, ...cashflows].reduce((last, { time }) => Math.max(last, time), 0);
  const dates = new TimeGrid([...choices.map(({ time }) => time), end]).times;
  const isEarly = choices.some(({ time }) => time < end - SAME_TIME);
  const times = [0];
  for (const date of dates) {
    const from = times[times.length - 1];
    const parts = isEarly ? Math.ceil((periods * (date - from)) / end - 0.25) : 1;
    for (let k = 1; k < parts; k++) times.push(from + ((date - from) * k) / parts);
    times.push(date);
  }
  return times;
}

/**
 * The policy regresses on volatility, in which an option's value is more nearly linear than in variance.
 * The offset keeps the root's slope finite at zero.
 */
const volatilityOf = (variance: Operand): Operand => sqrt(add(variance, 1e-6));

export function rightsOf(market: Market, terms: RightsTerms): Rights {
  const { choices, cashflows = [], atLeast } = terms;
  const { assets } = market;
  checkLimit('model.spot', assets, LIMITS.exerciseAssets, 'assets with early exercise');
  const times = timesOf(terms, market.periods ?? LEAST_PERIODS);
  const pairs = assets ** 2 * times.length;
  checkLimit('product', pairs, LIMITS.exerciseCovariances, 'assets² × periods with early exercise');
  const dateOf = (time: number): number => countUpTo(times, time - SAME_TIME);
  const periods = times.map((): Cashflow[] => []);
  for (const cashflow of cashflows) periods[dateOf(cashflow.time)].push(cashflow);
  const decisions = times.map(
    (time, k): Decision => ({
      time,
      discount: k === 0 ? 1 : market.presentValue([{ time, amount: 1 }]),
      flows: market.presentValue(periods[k]),
      states: market.statesAt(time),
      latent: market.latentAt(time),
      regressors:
        k > 0
          ? [...terms.regressors(time), ...market.latentAt(time).map(volatilityOf)].slice(
              0,
              LIMITS.regressors,
            )
          : [],
    }),
  );
  for (const { time, by = 'holder', ...choice } of choices) {
    const decision = decisions[dateOf(time)];
    const rival = decision[by]?.amount;
    const better = by === 'holder' ? max : min;
    decision[by] = rival === undefined ? choice : { amount: better(rival, choice.amount) };
  }
  return { decisions, atLeast };
}

/** The payoff of a trade whose every cash flow is in `terms`, and so ends on exercise. */
export function withRights(market: Market, terms: RightsTerms): Payoff {
  return { value: 0, rights: rightsOf(market, terms) };
}
