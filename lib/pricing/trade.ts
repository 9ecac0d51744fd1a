/** Joins a product to a model: the payoff as a function of a Gaussian path. */
import type { Computation } from '../core/computation.js';
import { checkLimit } from '../errors.js';
import { LIMITS } from '../limits.js';
import { Calendar } from '../math/time.js';
import { type ModelTerms, modelOf } from '../models/index.js';
import type { Parameters, Scenario } from '../models/model.js';
import type { Driver } from '../paths/process.js';
import { type ProductTerms, payoffOf } from '../products/index.js';
import { Market } from '../program/market.js';
import { multiply, sum } from '../program/operations.js';
import { substitute } from '../program/substitute.js';
import { type Operand, pathValue, type Value } from '../program/value.js';

export interface Valuation {
  /** Discounted: the trade's value, then each named output. */
  payoffs: Operand[];
  scenario: Scenario;
}

export interface Trade {
  driver: Driver;
  /** One leaf for each row of the driver's path. */
  path: Value[];
  /** The names of the outputs that follow the value. */
  outputs: string[];
  valuation(parameters: Parameters): Computation<Valuation>;
}

export interface TradeTerms {
  model: ModelTerms;
  product: ProductTerms;
  valuationDate?: string;
}

/** @param steps Equal steps to the last observation, simulated besides the product's own times. */
export function* tradeOf(terms: TradeTerms, steps = 0): Computation<Trade> {
  const calendar = new Calendar(terms.valuationDate);
  const model = modelOf(terms.model, calendar);
  const market = new Market(model.assets, calendar);
  const cashflows = payoffOf(terms.product, market);
  const recorded = [
    sum(cashflows.map(({ time, amount }) => multiply(amount, market.discount(time)))),
  ];
  const { observations } = market;

  checkLimit('method.steps', steps * model.assets, LIMITS.dimension, 'dimensions (assets × times)');
  const horizon = observations.reduce((latest, { time }) => Math.max(latest, time), 0);
  const extraTimes = calendar.schedule(steps, horizon, 'method.steps');
  const { driver, scenario: scenarioOf } = yield* model.discretize(observations, extraTimes);
  const gridSteps = driver.chain.decay.length;
  const path = Array.from({ length: driver.factors * gridSteps }, (_, row) =>
    pathValue(row, row % gridSteps),
  );

  function* valuation(parameters: Parameters): Computation<Valuation> {
    yield;
    const scenario = scenarioOf(path, parameters);
    const observed: Operand[] = [];
    for (const observation of observations) {
      if (observed.push(scenario.observe(observation)) % 512 === 0) yield;
    }
    const payoffs = substitute(recorded, (value) =>
      value.operation === 'observation' ? observed[value.constant] : undefined,
    );
    yield;
    return { payoffs, scenario };
  }

  return { driver, path, outputs: [], valuation };
}
