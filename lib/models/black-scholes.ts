/** Correlated geometric Brownian motions, simulated exactly on any grid. */
import * as z from 'zod/mini';
import { checkLimit, fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { type Calendar, TimeGrid } from '../math/time.js';
import { concatenate } from '../math/vectors.js';
import { chainOf } from '../paths/process.js';
import type { Observation } from '../program/market.js';
import { add, exp, linear, log, multiply, subtract } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { between, either, list, object, positive } from '../schema.js';
import {
  accumulated,
  type Curve,
  type CurveInput,
  parameterize,
  rateCurveSchema,
  readCurve,
  readVolatilityCurve,
  VolatilityCurve,
  volatilityCurveSchema,
} from './curves.js';
import type { Discretization, Model, Parameters, Scenario } from './model.js';

function perAsset<Item extends z.core.SomeType>(item: Item, expected: string) {
  return either(`${expected}, or an array with one for each asset`, [
    item,
    list(item, LIMITS.assets),
  ]);
}

/** Spreadsheets and covariance estimates leave this much rounding in a correlation. */
const ROUNDING = 1e-12;
const entry = z.number('a number from -1 to 1');

export const blackScholesSchema = object({
  type: z.literal('black-scholes'),
  spot: perAsset(positive, 'a positive number'),
  volatility: perAsset(volatilityCurveSchema, 'a number ≥ 0 or a curve'),
  dividendYield: z.optional(perAsset(rateCurveSchema, 'a finite number or a curve')),
  rate: rateCurveSchema,
  correlation: z.optional(
    either('a number from -1 to 1, or a matrix', [
      between(-1, 1),
      list(list(entry, LIMITS.assets), LIMITS.assets),
    ]),
  ),
});

type Terms = z.output<typeof blackScholesSchema>;

export interface BlackScholesInputs {
  spots: number[];
  volatilities: Curve[];
  dividendYields: Curve[];
  rate: Curve;
  /** Row-major, or one number for every pair. */
  correlation: Float64Array | number;
}

function readCorrelation(correlation: Terms['correlation'], assets: number): Float64Array | number {
  const path = 'model.correlation';
  if (correlation === undefined) {
    if (assets === 1) return 0;
    throw fieldError('missing-field', path, `a number or a matrix for ${assets} assets`, 'nothing');
  }
  if (typeof correlation === 'number') {
    if (correlation * (assets - 1) >= -1 - ROUNDING) return correlation;
    throw invalid(
      path,
      `at least -1/${assets - 1} between each pair of ${assets} assets`,
      correlation,
    );
  }
  if (correlation.length !== assets)
    throw invalid(path, `${assets} rows, one for each asset`, correlation);
  for (const [i, row] of correlation.entries()) {
    if (row.length !== assets) throw invalid(`${path}[${i}]`, `${assets} entries`, row);
    for (let k = 0; k < assets; k++) {
      const mirror = k === i ? 1 : k < i ? correlation[k][i] : row[k];
      if (Math.abs(row[k] - mirror) <= ROUNDING && Math.abs(row[k]) <= 1 + ROUNDING) continue;
      const expected =
        k === i
          ? '1 on the diagonal'
          : Math.abs(row[k]) > 1
            ? 'a number from -1 to 1'
            : `${mirror} as at [${k}][${i}], for a symmetric matrix`;
      throw invalid(`${path}[${i}][${k}]`, expected, row[k]);
    }
  }
  return concatenate(correlation);
}

export function readBlackScholes(terms: Terms, calendar: Calendar): BlackScholesInputs {
  const spots = typeof terms.spot === 'number' ? [terms.spot] : terms.spot;
  const curves = (
    input: CurveInput | CurveInput[],
    path: string,
    read: typeof readCurve,
  ): Curve[] => {
    if (!Array.isArray(input))
      return new Array<Curve>(spots.length).fill(read(input, calendar, path));
    if (input.length !== spots.length)
      throw invalid(path, `${spots.length} entries, one for each spot`, input);
    return input.map((curve, i) => read(curve, calendar, `${path}[${i}]`));
  };
  return {
    spots,
    volatilities: curves(terms.volatility, 'model.volatility', readVolatilityCurve),
    dividendYields: curves(terms.dividendYield ?? 0, 'model.dividendYield', readCurve),
    rate: readCurve(terms.rate, calendar, 'model.rate'),
    correlation: readCorrelation(terms.correlation, spots.length),
  };
}

/** ∫σ dW at each time. Summed by parts, it needs one extra term only where σ has changed. */
function diffusion(
  volatility: VolatilityCurve,
  times: Float64Array,
  brownian: readonly Operand[],
): Operand[] {
  const result: Operand[] = [];
  let carried: Operand = 0;
  let previous: Operand = 0;
  for (let j = 0; j < times.length; j++) {
    const sigma = volatility.forward(j > 0 ? times[j - 1] : 0, times[j]);
    if (j > 0 && sigma !== previous)
      carried = add(carried, multiply(subtract(previous, sigma), brownian[j - 1]));
    const own = multiply(sigma, brownian[j]);
    result.push(carried === 0 ? own : add(own, carried));
    previous = sigma;
  }
  return result;
}

function scenarioOf(
  inputs: BlackScholesInputs,
  grid: TimeGrid,
  path: readonly Operand[],
  parameters: Parameters,
): Scenario {
  const steps = grid.times.length;
  const spots = inputs.spots.map((spot) => parameters('spot', spot));
  const volatilities = inputs.volatilities.map(
    (curve) => new VolatilityCurve(parameterize(curve, 'volatility', parameters)),
  );
  const rate = parameterize(inputs.rate, 'rate', parameters);
  const diffusions: Operand[][] = [];
  // A spot that is a parameter goes into the exponent, so that every spot is a number times an
  // exponential. The factor is exactly 1 at the parameter's own value.
  const shifts = spots.map((spot, i) => subtract(log(spot), Math.log(inputs.spots[i])));

  /** log(S(t)/S(0)), and any shift of S(0). */
  const logReturn = (asset: number, step: number): Operand => {
    const time = grid.times[step];
    const volatility = volatilities[asset];
    diffusions[asset] ??= diffusion(
      volatility,
      grid.times,
      path.slice(asset * steps, (asset + 1) * steps),
    );
    const terms = [
      diffusions[asset][step],
      shifts[asset],
      accumulated(rate, time),
      accumulated(inputs.dividendYields[asset], time),
      volatility.variance(time),
    ];
    return linear(terms, [1, 1, 1, -1, -0.5]);
  };

  return {
    state: (row) => logReturn(Math.floor(row / steps), row % steps),
    observe({ kind, time, asset }) {
      if (kind === 'discount') return exp(multiply(-1, accumulated(rate, time)));
      const step = grid.indexOf(time);
      return multiply(inputs.spots[asset], exp(step < 0 ? shifts[asset] : logReturn(asset, step)));
    },
  };
}

/**
 * Two assets' covariance is ∫ρ·σ₁·σ₂ dt, so where their curves differ the grid must hold every node.
 * One curve alone needs only its variance over each step.
 */
function nodesToSimulate(volatilities: readonly Curve[], horizon: number): number[] {
  if (volatilities.every((curve) => curve === volatilities[0])) return [];
  return volatilities.flatMap(({ times }) =>
    times.length > 1 ? times.filter((time) => time < horizon) : [],
  );
}

function discretize(
  inputs: BlackScholesInputs,
  observations: readonly Observation[],
  extraTimes: readonly number[],
): Discretization {
  const times = [...extraTimes];
  for (const { kind, time } of observations)
    if (kind === 'spot' && time !== times.at(-1)) times.push(time);
  const horizon = times.reduce((latest, time) => Math.max(latest, time), 0);
  const grid = new TimeGrid(times.concat(nodesToSimulate(inputs.volatilities, horizon)));
  const factors = inputs.spots.length;
  checkLimit(
    'product',
    factors * grid.times.length,
    LIMITS.dimension,
    'dimensions (assets × times)',
  );
  const importance = Float64Array.from(inputs.volatilities, (curve) =>
    Math.sqrt(new VolatilityCurve(curve).variance(horizon) as number),
  );
  return {
    driver: { chain: chainOf(grid.times), factors, correlation: inputs.correlation, importance },
    scenario: (path, parameters) => scenarioOf(inputs, grid, path, parameters),
  };
}

export function blackScholes(terms: Terms, calendar: Calendar): Model {
  const inputs = readBlackScholes(terms, calendar);
  return {
    assets: inputs.spots.length,
    *discretize(observations, extraTimes) {
      yield;
      return discretize(inputs, observations, extraTimes);
    },
  };
}
