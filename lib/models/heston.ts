/** Heston's (1993) stochastic variance, for one asset or several. */
import { fieldError } from '../errors.js';
import { SAME_TIME } from '../math/time.js';
import type { Observation } from '../program/market.js';
import { add, multiply, subtract } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { byReturns } from './asset-path.js';
import { correlated } from './correlated.js';
import { dividendTimes } from './equity-inputs.js';
import { tailWarnings } from './heavy-tail.js';
import { hestonAverage } from './heston-average.js';
import { hestonVanillas, meanVariance } from './heston-fourier.js';
import {
  HESTON_SUSPECT,
  type HestonInputs,
  type HestonParameters,
  hestonSchema,
  readHeston,
} from './heston-inputs.js';
import {
  type Discretization,
  elapsedOf,
  type ModelType,
  type Nesting,
  NO_FIELD,
  type Parameterizer,
  type Scenario,
} from './model.js';
import { steppedExtent } from './stepped/extent.js';
import { StepGrid } from './stepped/grid.js';
import {
  type Driving,
  type HestonOperands,
  hestonReturns,
  type Returns,
  spotDriverOf,
} from './stepped/heston-scheme.js';
import {
  agedOperands,
  datesOf,
  equityOperands,
  growthOf,
  levelsOf,
  steppedDriver,
  steppedScenario,
} from './stepped/scenario.js';
import { steppedToday } from './stepped/today.js';

const CORRELATION_MOVE = 0.3;

/** @param volatility What stands for the asset's vega: √variance and √longTermVariance move with it. */
function operandsOf(
  inputs: HestonInputs,
  asset: number,
  volatility: number,
  parameters: Parameterizer,
): HestonOperands {
  const today = inputs.parameters[asset];
  const shift = subtract(parameters('volatility', volatility, NO_FIELD), volatility);
  const own = (field: keyof HestonParameters, move = today[field] / 2): Operand =>
    parameters('other', today[field], inputs.pathOf(field, asset), move);
  const room = 1 - Math.abs(today.spotVarianceCorrelation);
  const spotVarianceCorrelation = own('spotVarianceCorrelation', Math.min(room, CORRELATION_MOVE));
  if (room === 0 && typeof spotVarianceCorrelation !== 'number') {
    const expected =
      'a number between -1 and 1, for a sensitivity to it (list the other paths in sensitivities)';
    throw fieldError(
      'unsupported',
      inputs.pathOf('spotVarianceCorrelation', asset),
      expected,
      `${today.spotVarianceCorrelation}`,
    );
  }
  const shifted = (field: keyof HestonParameters): Operand =>
    add(own(field), multiply(shift, add(shift, 2 * Math.sqrt(today[field]))));
  return {
    variance: shifted('variance'),
    meanReversion: own('meanReversion'),
    longTermVariance: shifted('longTermVariance'),
    volatilityOfVariance: own('volatilityOfVariance'),
    spotVarianceCorrelation,
  };
}

/** The spots' own factors come first. Each variance's other factor is independent of all the rest. */
function correlationOf({
  correlation,
  spots: { length: assets },
}: HestonInputs): Float64Array | number {
  if (assets === 1 || correlation === 0) return 0;
  const size = 2 * assets;
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < assets; i++) {
    for (let j = 0; j < assets; j++)
      matrix[i * size + j] =
        typeof correlation === 'number' ? correlation : correlation[i * assets + j];
  }
  for (let i = 0; i < size; i++) matrix[i * size + i] = 1;
  return matrix;
}

function discretize(
  inputs: HestonInputs,
  observations: readonly Observation[],
  steps: number,
  nesting?: Nesting,
): Discretization {
  const assets = inputs.spots.length;
  const fastest = Math.max(
    ...inputs.parameters.map((own) =>
      Math.max(2 * own.meanReversion, 4 * own.volatilityOfVariance),
    ),
  );
  const grid = new StepGrid(datesOf(inputs, observations), steps, 1 / fastest, 2 * assets, nesting);
  const horizon = grid.times.at(-1) ?? 0;
  const deviations = inputs.parameters.map((own) => Math.sqrt(meanVariance(own, horizon)));
  const isWatched = observations.some(({ kind }) => kind === 'steps');
  const driving: Driving = assets > 1 ? 'spot' : isWatched ? 'steps' : 'dates';
  const importance = [...deviations, ...deviations.map((deviation) => deviation / 2)];
  return {
    driver: steppedDriver(grid, correlationOf(inputs), importance),
    times: grid.times,
    // The scheme itself is of about second order, but what is watched between steps is of first.
    stepping: grid.stepping(isWatched),
    warnings: [...inputs.warnings, ...tailWarnings(Math.max(...deviations), 'spot')],
    *scenario(path, parameters) {
      const elapsed = elapsedOf(parameters);
      const operands = agedOperands(equityOperands(inputs, parameters), grid, elapsed);
      const models = deviations.map((deviation, i) =>
        operandsOf(inputs, i, deviation / Math.sqrt(Math.max(horizon, SAME_TIME)), parameters),
      );
      const half = path.length / 2;
      const ofSpots = yield* correlated(
        path.slice(0, half),
        assets,
        inputs.correlation,
        parameters,
      );
      const levels = levelsOf(grid, ofSpots.concat(path.slice(half)), elapsed);
      const known = levels.map((): Returns[] => []);
      const returnsOf = (asset: number, at: number): Returns => {
        const factors = [asset, assets + asset] as const;
        known[at][asset] ??= hestonReturns(
          models[asset],
          inputs.parameters[asset],
          levels[at],
          driving,
          factors,
        );
        return known[at][asset];
      };
      const shared = steppedScenario(
        inputs,
        operands,
        levels,
        deviations,
        (asset, at) =>
          byReturns({
            variance: (after) => returnsOf(asset, at).variance(after),
            logSpot: (after) =>
              add(
                returnsOf(asset, at).logSpot(after),
                growthOf(operands, asset, levels[at].time(after)),
              ),
          }),
        spotDriverOf(models[0], levels[0]),
      );
      const scenario: Scenario = {
        observe(observation, at = 0) {
          if (observation.kind !== 'latent') return shared.observe(observation, at);
          const after = grid.stepsTo(observation.time, grid.strides[at]);
          return after > 0 ? returnsOf(0, at).latent(after) : models[0].variance;
        },
      };
      if (
        driving !== 'dates' ||
        observations.some(({ kind }) => kind === 'latent') ||
        horizon === 0 ||
        dividendTimes(inputs, horizon).length > 0
      )
        return scenario;
      const times = Array.from(grid.dates.times);
      const usualDeviation =
        deviations[0] * Math.sqrt(1 - inputs.parameters[0].spotVarianceCorrelation ** 2);
      return { ...scenario, mixture: (at) => ({ ...returnsOf(0, at), times, usualDeviation }) };
    },
  };
}

export const heston: ModelType<typeof hestonSchema> = {
  schema: hestonSchema,
  suspect: HESTON_SUSPECT,
  extent: (terms, timeline) =>
    steppedExtent(terms, timeline, { factors: 2, changes: 0, calibration: 0 }),
  build(terms, calendar) {
    const inputs = readHeston(terms, calendar);
    return {
      ...steppedToday(inputs, calendar),
      ...(inputs.spots.length === 1 && {
        hasLatent: true,
        vanilla: hestonVanillas(inputs),
        geometricAverage: (times, shares) => hestonAverage(inputs.parameters[0], times, shares),
      }),
      *discretize(observations, _extraTimes, steps = 0, nesting) {
        yield;
        return discretize(inputs, observations, steps, nesting);
      },
    };
  },
};
