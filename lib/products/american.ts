/** Calls and puts on one asset that may be exercised early. */
import * as z from 'zod/mini';
import { SAME_TIME, scheduleSchema, TimeGrid } from '../math/time.js';
import type { Market } from '../program/market.js';
import { linear, max } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { object } from '../schema.js';
import { european } from './european.js';
import { optionFields, type Right } from './option.js';
import type { Payoff, Product } from './product.js';
import { exerciseExtent, exerciseTimes, rightsOf, type TimedChoice } from './rights.js';

const { payment: _, ...fields } = optionFields;
const americanSchema = object({ type: z.literal('american'), ...fields });
const bermudanSchema = object({ type: z.literal('bermudan'), ...fields, exercise: scheduleSchema });

type Terms = Omit<z.output<typeof americanSchema>, 'type'>;

/** An American is exercised on density × √(`Vanilla.incentive`) dates, kept from `least` to `most`. */
const GRID = { density: 400, least: 24, most: 256 };
/** Exercise just before a dividend is this many years before it: about three seconds. */
const JUST_BEFORE = 1e-7;

const signOf = (right: Right): number => (right === 'call' ? 1 : -1);

class Vanilla {
  readonly maturity: number;
  /** The times of the cash dividends up to maturity. */
  readonly dividendTimes: number[];
  private readonly sign: number;

  constructor(
    private readonly terms: Terms,
    private readonly market: Market,
  ) {
    this.maturity = market.calendar.maturity(terms.maturity);
    this.sign = signOf(terms.right);
    const paid = market.today.dividendTimes?.(0) ?? [];
    this.dividendTimes = paid.filter((time) => time <= this.maturity + SAME_TIME);
  }

  /** What a unit of the asset and a unit of cash, delivered at `to`, are worth at `from`. */
  private carry(from: number, to: number): [asset: number, cash: number] {
    const { discount, yieldDiscount = () => 1 } = this.market.today;
    return [yieldDiscount(to, 0) / yieldDiscount(from, 0), discount(to) / discount(from)];
  }

  /** The spot at `seen` less the strike, if both were delivered at `delivered`; negated for a put. */
  forward(seen: number, delivered = seen): Operand {
    const [asset, cash] = this.carry(seen, delivered);
    const { sign, market, terms } = this;
    return linear([market.spot(seen)], [sign * asset], -sign * cash * terms.strike);
  }

  /** The logarithms of `carry` over each span in which rates and yields are flat. */
  private spans(): number[][] {
    const { maturity, market } = this;
    const nodes = market.today.curveTimes().filter((time) => time < maturity);
    const { times } = new TimeGrid([...nodes, maturity]);
    return Array.from(times, (time, k) => this.carry(times[k - 1] ?? 0, time).map(Math.log));
  }

  /** The interest and yield that early exercise can gain over the whole life. Cash dividends aside. */
  incentive(): number {
    const { sign, terms } = this;
    return this.spans().reduce((total, [asset, cash]) => {
      const interest = sign * Math.sign(terms.strike) * cash;
      return total + Math.max(-sign * asset, 0) + Math.max(interest, 0);
    }, 0);
  }

  /** Whether a cash dividend could make exercise at `from` better than at `to`. */
  losesDividend(from: number, to: number): boolean {
    const isBetween = (time: number): boolean => time > from + SAME_TIME && time <= to + SAME_TIME;
    return this.sign > 0 && this.dividendTimes.some(isBetween);
  }

  /** Without an incentive, waiting is no worse unless it loses a dividend (Merton, 1973). */
  worthKeeping(times: readonly number[]): number[] {
    if (this.incentive() > 0) return [...times];
    return times.filter(
      (time, k) => k === times.length - 1 || this.losesDividend(time, times[k + 1]),
    );
  }

  choices(times: readonly number[]): TimedChoice[] {
    return times.map((time, k) => {
      const next = times[k + 1];
      const isBounded = next !== undefined && !this.losesDividend(time, next);
      const floor = isBounded ? max(this.forward(time, next), 0) : 0;
      return { time, amount: this.forward(time), floor };
    });
  }

  payoff(choices: readonly TimedChoice[]): Payoff {
    const { terms, market } = this;
    const rights = rightsOf(market, {
      choices,
      regressors: (time) => [this.forward(time)],
      atLeast: european.closedForm?.({ ...terms, type: 'european' }, market.today),
    });
    const isCarryFree = this.spans().some(([asset, cash]) => asset === 0 && cash === 0);
    return { value: 0, rights: { ...rights, onVerge: isCarryFree && this.incentive() === 0 } };
  }
}

export const bermudan: Product<typeof bermudanSchema> = {
  schema: bermudanSchema,
  underlying: 'asset',
  extent: ({ exercise, maturity }, yearsTo) => exerciseExtent(exercise, yearsTo(maturity), 1),
  payoff(terms, market) {
    const option = new Vanilla(terms, market);
    const times = exerciseTimes(terms.exercise, option.maturity, market);
    return option.payoff(option.choices(option.worthKeeping(times)));
  },
};

export const american: Product<typeof americanSchema> = {
  schema: americanSchema,
  underlying: 'asset',
  extent: ({ maturity }, yearsTo) => exerciseExtent(GRID.most, yearsTo(maturity), 1),
  payoff(terms, market) {
    const option = new Vanilla(terms, market);
    const { maturity, dividendTimes } = option;
    const incentive = option.incentive();
    const usual = Math.ceil(GRID.density * Math.sqrt(incentive));
    const dates = market.periods ?? Math.min(Math.max(usual, GRID.least), GRID.most);
    // A call is exercised just before a dividend, and a put just after.
    const isCall = terms.right === 'call';
    const { times } = new TimeGrid([
      ...market.calendar.schedule(dates, maturity, 'method.policy.periods'),
      ...dividendTimes.map((time) => (isCall ? time - JUST_BEFORE : Math.min(time, maturity))),
    ]);
    const choices = option.choices(option.worthKeeping([0, ...times]));
    // Whoever exercises between two dates could instead deliver at the second, with the interest and
    // yield since then. By Jensen's inequality that is worth no less, and it is most at either end.
    for (let k = 1; k < choices.length && incentive > 0; k++) {
      const { time, amount } = choices[k];
      choices[k].sincePrevious = max(amount, option.forward(time, choices[k - 1].time));
    }
    return option.payoff(choices);
  },
};
