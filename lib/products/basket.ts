import * as z from 'zod/mini';
import { invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { type Schedule, scheduleSchema } from '../math/time.js';
import type { Market } from '../program/market.js';
import { exp, log, max, min, multiply, subtract } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { finite, list, object, oneOf } from '../schema.js';
import { onSchedule } from './extent.js';
import { geometricOption } from './lognormal.js';
import { expiryOf, intrinsic, logExtreme, optionFields, pay, weightedAverage } from './option.js';
import type { Payoff, Product } from './product.js';
import { exerciseExtent, exerciseTimes, withRights } from './rights.js';

const schema = object({
  type: z.literal('basket'),
  ...optionFields,
  aggregate: z.optional(oneOf(['arithmetic', 'geometric', 'min', 'max'])),
  weights: z.optional(list(finite, LIMITS.assets)),
  exercise: z.optional(scheduleSchema),
});

type Terms = z.output<typeof schema>;

function weightsOf({ aggregate, weights }: Terms, assets: number): number[] {
  const path = 'product.weights';
  if (!weights) return new Array<number>(assets).fill(1 / assets);
  if (aggregate === 'min' || aggregate === 'max')
    throw invalid(path, `no weights with the aggregate ${aggregate}`, weights);
  if (weights.length !== assets)
    throw invalid(path, `${assets} weights, one for each asset`, weights);
  return weights;
}

function levelOf(terms: Terms, time: number, market: Market): Operand {
  const { aggregate = 'arithmetic' } = terms;
  const spots = market.spots([time], 'model.spot');
  const weights = weightsOf(terms, market.assets);
  return aggregate === 'min' || aggregate === 'max'
    ? exp(logExtreme(aggregate, spots))
    : weightedAverage(aggregate, spots, weights);
}

/** The most assets that an exercise policy regresses on, besides the basket's own level. */
const WATCHED = 3;

/** How far each of the runners-up is behind the leading asset, in logarithms. */
function leadsOf(side: 'min' | 'max', spots: readonly Operand[]): Operand[] {
  const ranked: Operand[] = [];
  for (const spot of spots) {
    let left = multiply(log(spot), side === 'max' ? 1 : -1);
    for (const [rank, held] of ranked.entries())
      [ranked[rank], left] = [max(held, left), min(held, left)];
    if (ranked.length <= WATCHED) ranked.push(left);
  }
  return ranked.slice(1).map((own) => subtract(ranked[0], own));
}

function exercisable(terms: Terms, exercise: Schedule, market: Market): Payoff {
  const { aggregate, right, strike, payment } = terms;
  if (payment !== undefined)
    throw invalid('product.payment', 'none with exercise, which pays at once', payment);
  const gainAt = (time: number): Operand =>
    multiply(subtract(levelOf(terms, time, market), strike), right === 'call' ? 1 : -1);
  const times = exerciseTimes(exercise, market.calendar.maturity(terms.maturity), market);
  return withRights(market, {
    choices: times.map((time) => ({ time, amount: gainAt(time), floor: 0 })),
    regressors(time) {
      const spots = market.statesAt(time);
      if (aggregate === 'min' || aggregate === 'max')
        return [gainAt(time), ...leadsOf(aggregate, spots)];
      const watchesAll = aggregate !== 'geometric' && spots.length <= WATCHED + 1;
      return [gainAt(time), ...(watchesAll ? spots.slice(1) : [])];
    },
    atLeast: basket.closedForm?.({ ...terms, exercise: undefined }, market.today),
  });
}

export const basket: Product<typeof schema> = {
  schema,
  underlying: 'assets',
  extent: ({ maturity, exercise }, yearsTo) =>
    exercise
      ? exerciseExtent(exercise, yearsTo(maturity), WATCHED + 1)
      : onSchedule(1, yearsTo(maturity)),
  payoff(terms, market) {
    if (terms.exercise) return exercisable(terms, terms.exercise, market);
    const expiry = expiryOf(terms, market.calendar);
    const level = levelOf(terms, expiry.maturity, market);
    return pay(intrinsic(terms.right, level, terms.strike), expiry, market);
  },
  closedForm(terms, model) {
    if (terms.aggregate !== 'geometric' || terms.exercise) return undefined;
    const weights = weightsOf(terms, model.spots.length);
    return geometricOption(terms, weights, expiryOf(terms, model.calendar), model);
  },
};
