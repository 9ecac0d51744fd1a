/** Joins a product to a model: the payoff as a function of a Gaussian path. */
import type { Computation } from '../core/computation.js';
import { checkLimit, fieldError, invalid, type Warning } from '../errors.js';
import { LIMITS } from '../limits.js';
import { Calendar } from '../math/time.js';
import { implausibleInputs, type ModelTerms, modelOf } from '../models/index.js';
import {
  elapsedOf,
  type Model,
  type Nesting,
  type Parameterizer,
  plainParameters,
  type Scenario,
  type Stepping,
} from '../models/model.js';
import type { Driver } from '../paths/process.js';
import { type ProductTerms, productOf } from '../products/index.js';
import type { Product } from '../products/product.js';
import { Market, type Observation } from '../program/market.js';
import { substitute } from '../program/substitute.js';
import { type Operand, type PathValue, pathValue } from '../program/value.js';
import { type Exercise, frozen } from './exercise/freeze.js';
import type { PolicyMethod } from './exercise/method.js';

/** The keys of a trade's value and of its named outputs: their paths in a result. */
export const VALUE = 'value';
export const outputKey = (name: string): string => `outputs.${name}`;

export interface Valuation {
  /** Discounted: the trade's value, then each named output, then the figures of any exercise. */
  payoffs: Operand[];
  scenario: Scenario;
}

/** A way to see a trade under a stepped model. */
export interface View {
  level: number;
  /** Makes the payoffs from what each observation comes to, in place of the product's own. */
  resolve?(observed: readonly Operand[], scenario: Scenario): Operand[];
}

export interface Trade {
  driver: Driver;
  /** One leaf for each row of the driver's path. */
  path: PathValue[];
  /** The names of the outputs that follow the value. */
  outputs: string[];
  warnings: Warning[];
  quadratureError: number;
  /** Where there is early exercise, the payoffs are those of a policy that has been fitted. */
  exercise?: Exercise;
  model: Model;
  /** The payoffs as the product recorded them, and what their leaves stand for. */
  recorded: readonly Operand[];
  observations: readonly Observation[];
  stepping?: Stepping;
  /** The one that `valuation` takes unless it is given another. */
  view: View;
  /** @param rows What the model is to take for the path, if not `path` itself. */
  valuation(
    parameters: Parameterizer,
    rows?: readonly Operand[],
    view?: View,
  ): Computation<Valuation>;
}

export interface TradeTerms {
  model: ModelTerms;
  product: ProductTerms;
  valuationDate?: string;
  method?: PolicyMethod;
}

/** The model and the product of a request, once it is known that the one can price the other. */
export function join(
  terms: TradeTerms,
  model = modelOf(terms.model, new Calendar(terms.valuationDate)),
): { model: Model; product: Product } {
  const product = productOf(terms.product);
  const { underlying } = product;
  const assets = model.spots.length;
  const purpose = `for the product ${terms.product.type}`;
  if (underlying !== 'any' && (underlying === 'rates') !== (assets === 0)) {
    const kind =
      underlying === 'rates'
        ? 'a short-rate model, such as hull-white,'
        : 'a model with spots, such as black-scholes,';
    throw invalid('model.type', `${kind} ${purpose}`, terms.model.type);
  }
  if (underlying === 'asset' && assets > 1) {
    throw fieldError('invalid-value', 'model.spot', `one asset ${purpose}`, `${assets}`);
  }
  return { model, product };
}

/**
 * @param steps Equal steps to the last observation, simulated besides the product's own times. For a
 *   stepped model, all of its steps.
 */
export function* tradeOf(terms: TradeTerms, steps = 0, nesting?: Nesting): Computation<Trade> {
  const { model, product } = join(terms);
  const { calendar } = model;
  const market = new Market(model, terms.method?.policy?.periods);
  const payoff = product.payoff(terms.product, market);
  const { outputs = [] } = payoff;
  const { observations } = market;
  yield;

  checkLimit(
    'method.steps',
    steps * market.assets,
    LIMITS.dimension,
    'dimensions (assets × times)',
  );
  const horizon = observations.reduce((latest, { time }) => Math.max(latest, time), 0);
  const extraTimes = calendar.schedule(steps, horizon, 'method.steps');
  const discretization = yield* model.discretize(observations, extraTimes, steps, nesting);
  const { driver, stepping, scenario: scenarioOf } = discretization;
  const warnings = implausibleInputs(terms.model).concat(
    discretization.warnings ?? [],
    market.warnings,
  );
  const gridSteps = driver.chain.decay.length;
  const path = Array.from({ length: driver.factors * gridSteps }, (_, row) =>
    pathValue(row, row % gridSteps),
  );
  const simulated = { discretization, observations, path };
  const { recorded, exercise } = yield* frozen(payoff, simulated, terms.method);

  const view: View = { level: stepping?.own ?? 0 };
  let today: Scenario | undefined;

  function* valuation(
    parameters: Parameterizer,
    rows: readonly Operand[] = path,
    { level, resolve } = view,
  ): Computation<Valuation> {
    // Every level and view at today's numbers then shares one simulation.
    const isToday = stepping && parameters === plainParameters && rows === path;
    const scenario = (isToday && today) || (yield* scenarioOf(rows, parameters));
    if (isToday) today = scenario;
    const observed: Operand[] = [];
    for (const observation of observations) {
      if (observed.push(scenario.observe(observation, level)) % 512 === 0) yield;
    }
    const payoffs =
      resolve?.(observed, scenario) ??
      substitute(recorded, (value) =>
        value.operation === 'observation'
          ? observed[value.index]
          : value === market.elapsed
            ? elapsedOf(parameters)
            : undefined,
      );
    yield;
    return { payoffs, scenario };
  }

  return {
    driver,
    path,
    outputs: outputs.map(({ name }) => name),
    warnings,
    quadratureError: market.quadratureError,
    exercise,
    model,
    recorded,
    observations,
    stepping,
    view,
    valuation,
  };
}
