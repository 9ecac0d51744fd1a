/** What the stepped equity models share: their dates, and a path for each asset at each level. */
import { fieldError } from '../../errors.js';
import { SAME_TIME } from '../../math/time.js';
import { chainOf, type Driver } from '../../paths/process.js';
import { columnOf } from '../../program/loop.js';
import type { Bridge, Observation } from '../../program/market.js';
import { add, exp, linear, max, multiply, sqrt, subtract } from '../../program/operations.js';
import type { Column, Operand } from '../../program/value.js';
import { AssetPath, type Diffusion, logShift, type Payment, paymentsOf } from '../asset-path.js';
import {
  accumulated,
  aged,
  type Curve,
  forwardRate,
  observeRate,
  parameterize,
} from '../curves.js';
import { dividendTimes, type EquityInputs } from '../equity-inputs.js';
import type { Parameterizer, Scenario } from '../model.js';
import type { StepGrid } from './grid.js';

/** The times at which spots are observed, and those of the dividends and `changes` before the last. */
export function datesOf(
  inputs: EquityInputs,
  observations: readonly Observation[],
  changes: readonly number[] = [],
): number[] {
  const dates: number[] = [];
  let horizon = 0;
  for (const observation of observations) {
    const { kind, time } = observation;
    if (kind !== 'spot' && kind !== 'steps') continue;
    if (time !== dates[dates.length - 1]) dates.push(time);
    if (observation.kind === 'steps') dates.push(observation.from);
    horizon = Math.max(horizon, time);
  }
  return dates.concat(
    dividendTimes(inputs, horizon),
    changes.filter((time) => time < horizon),
  );
}

/** @param importance One for each factor, the spots' deviations first. */
export function steppedDriver(
  grid: StepGrid,
  correlation: Driver['correlation'],
  importance: readonly number[],
): Driver {
  return {
    chain: chainOf(grid.times),
    factors: importance.length,
    correlation,
    importance: Float64Array.from(importance),
    order: grid.bridgeOrder(),
  };
}

/** The numbers that every equity model has, through the parameter hook. */
export interface EquityOperands {
  spots: Operand[];
  rate: Curve<Operand>;
  dividendYields: Curve<Operand>[];
  dividends: Payment[][];
  /** How much later the end of a step falls, once the passing of time has squeezed the first steps. */
  delayOf?(time: number): Operand;
}

export function equityOperands(inputs: EquityInputs, parameters: Parameterizer): EquityOperands {
  return {
    spots: inputs.spots.map((spot, i) => parameters('spot', spot, inputs.spotPath(i))),
    rate: parameterize(inputs.rate, 'rate', parameters),
    dividendYields: inputs.dividendYields.map((curve) => parameterize(curve, 'other', parameters)),
    dividends: inputs.dividends.map((own, i) => paymentsOf(own, inputs.spots[i], parameters)),
  };
}

/** One level's steps. Its path is a subset of the rows of the finest. */
export class Level {
  readonly count: number;
  readonly lengths: Float64Array;

  constructor(
    readonly grid: StepGrid,
    readonly stride: number,
    private readonly path: readonly Operand[],
    private readonly shrinkage: Operand,
  ) {
    this.count = grid.times.length / stride;
    this.lengths = new Float64Array(this.count);
    for (let j = 0; j < this.count; j++) this.lengths[j] = this.time(j + 1) - this.time(j);
  }

  /** The share of a step that is left. The passing of time shortens those up to the first date. */
  left(step: number): Operand {
    return step * this.stride <= this.grid.positions[0] ? this.shrinkage : 1;
  }

  years(step: number): Operand {
    return multiply(this.left(step), this.lengths[step]);
  }

  /** After so many steps. */
  time(steps: number): number {
    return steps === 0 ? 0 : this.grid.times[steps * this.stride - 1];
  }

  brownian(factor: number, steps: number): Operand {
    return steps === 0 ? 0 : this.path[factor * this.grid.times.length + steps * this.stride - 1];
  }

  /** A factor at the start of each step from `from` up to `to`, and at its end. */
  brownianColumns(factor: number, from: number, to: number): [Column, Column] {
    const all: Operand[] = [];
    for (let steps = from; steps <= to; steps++) all.push(this.brownian(factor, steps));
    return [columnOf(all.slice(0, -1)), columnOf(all.slice(1))];
  }
}

/** The share of the time to the first date that has passed. */
const goneOf = ({ dates }: StepGrid, elapsed: Operand): Operand =>
  multiply(elapsed, 1 / (dates.times[0] ?? 1));

export function levelsOf(grid: StepGrid, path: readonly Operand[], elapsed: Operand): Level[] {
  const shrinkage = subtract(1, goneOf(grid, elapsed));
  return grid.strides.map((stride) => new Level(grid, stride, path, shrinkage));
}

/** For a scheme that reads increments and not normals: those of the shortened steps, to first order. */
export function shortened(
  grid: StepGrid,
  path: readonly Operand[],
  elapsed: Operand,
): readonly Operand[] {
  if (elapsed === 0) return path;
  const [steps, first] = [grid.times.length, grid.positions[0]];
  const share = multiply(goneOf(grid, elapsed), 0.5);
  const losses: Operand[] = [];
  return path.map((x, row) => {
    losses.push(row % steps <= first ? multiply(share, x) : losses[row - 1]);
    return subtract(x, losses[row]);
  });
}

/** With the forward curves held on their dates as time passes. */
export function agedOperands(
  operands: EquityOperands,
  { dates }: StepGrid,
  elapsed: Operand,
): EquityOperands {
  if (elapsed === 0) return operands;
  const [first] = dates.times;
  return {
    ...operands,
    rate: aged(operands.rate, elapsed),
    dividendYields: operands.dividendYields.map((curve) => aged(curve, elapsed)),
    delayOf: (time) => (time > 0 && time < first ? multiply(elapsed, 1 - time / first) : 0),
  };
}

/** What a curve accumulates up to the end of a step. */
function upToStep(curve: Curve<Operand>, { delayOf }: EquityOperands, time: number): Operand {
  const own = accumulated(curve, time);
  return delayOf ? add(own, multiply(delayOf(time), forwardRate(curve, time))) : own;
}

/** The log of an asset's forward over its spot, before cash dividends. */
export function growthOf(operands: EquityOperands, asset: number, time: number): Operand {
  const { rate, dividendYields } = operands;
  return subtract(upToStep(rate, operands, time), upToStep(dividendYields[asset], operands, time));
}

/** Each step is taken as a Brownian bridge at its own variance. That errs at first order (Gobet, 2000). */
function bridgesOf(
  path: AssetPath,
  level: Level,
  [from, to]: number[],
  usualRate: number,
  operands: EquityOperands,
): Bridge[] {
  const logToday = Math.log(path.today);
  const bridges: Bridge[] = [];
  for (let j = from, start = add(path.logSpot(from), logToday); j < to; j++) {
    const next = add(path.logSpot(j + 1), logToday);
    const falls = path.fallsAfter(j + 1);
    bridges.push({
      start,
      // Over so short a step, a chance that is continued past the barrier would be huge.
      startsToday: false,
      end: falls ? add(path.logSpotCum(j + 1), logToday) : next,
      fallsTo: falls ? next : undefined,
      variance: path.variance(j + 1),
      usualVariance: usualRate * level.lengths[j],
      years: level.years(j),
      discounts: () =>
        [j, j + 1].map((steps) =>
          exp(multiply(-1, upToStep(operands.rate, operands, level.time(steps)))),
        ),
    });
    start = next;
  }
  return bridges;
}

const LEAST_VARIANCE = 1e-100;

/** The Brownian motion that drives a lone asset's log spot, after so many of the finest steps. */
export type SpotDriver = (steps: number) => Operand;

/**
 * Cuts a coarse level's bridges at the finest steps, where the path's own Brownian motion says that they
 * pass (Giles, 2008). The levels then see the same near misses, and their gap is far less noisy.
 * @param from The level's steps before the first bridge.
 */
function divided(
  bridges: readonly Bridge[],
  level: Level,
  from: number,
  driver: SpotDriver,
): Bridge[] {
  const { stride, lengths } = level;
  return bridges.flatMap((bridge, k) => {
    const { start, end, variance } = bridge;
    const first = (from + k) * stride;
    const volatility = sqrt(max(multiply(variance, 1 / lengths[from + k]), LEAST_VARIANCE));
    const ends = [start];
    for (let part = 1; part < stride; part++) {
      const share = part / stride;
      const swing = linear([first + part, first, first + stride].map(driver), [
        1,
        share - 1,
        -share,
      ]);
      ends.push(linear([start, end, multiply(volatility, swing)], [1 - share, share, 1]));
    }
    const shared = {
      ...bridge,
      variance: multiply(variance, 1 / stride),
      usualVariance: bridge.usualVariance / stride,
      years: multiply(bridge.years, 1 / stride),
    };
    return ends.map((own, part) =>
      part + 1 < stride
        ? { ...shared, start: own, end: ends[part + 1], fallsTo: undefined }
        : { ...shared, start: own },
    );
  });
}

/** @param deviations The usual one of each log spot, at the horizon. */
export function steppedScenario(
  inputs: EquityInputs,
  operands: EquityOperands,
  levels: readonly Level[],
  deviations: readonly number[],
  diffusionOf: (asset: number, level: number) => Diffusion,
  driver: SpotDriver,
): Scenario {
  const [{ grid }] = levels;
  const paths = levels.map((): AssetPath[] => []);
  const horizon = grid.times.at(-1) ?? 0;
  const stepsTo = (time: number, at: number): number => grid.stepsTo(time, grid.strides[at]);

  function pathOf(asset: number, at: number): AssetPath {
    const falls = operands.dividends[asset].filter(({ time }) => time <= horizon + SAME_TIME);
    return new AssetPath(
      inputs.spots[asset],
      logShift(operands.spots[asset], inputs.spots[asset]),
      new Map(falls.map(({ time, amount }) => [stepsTo(time, at), amount])),
      levels[at].count,
      diffusionOf(asset, at),
    );
  }

  return {
    observe(observation, at = 0) {
      const { time, asset } = observation;
      switch (observation.kind) {
        case 'spot':
          paths[at][asset] ??= pathOf(asset, at);
          return paths[at][asset].spot(stepsTo(time, at));
        case 'steps': {
          paths[at][asset] ??= pathOf(asset, at);
          const [from, to] = [stepsTo(observation.from, at), stepsTo(time, at)];
          const rate = deviations[asset] ** 2 / horizon;
          const bridges = bridgesOf(paths[at][asset], levels[at], [from, to], rate, operands);
          const divides =
            observation.divisible && inputs.spots.length === 1 && levels[at].stride > 1;
          return observation.read(divides ? divided(bridges, levels[at], from, driver) : bridges);
        }
        case 'spotCum':
        case 'latent':
        case 'variance': {
          const expected = 'black-scholes, since this product needs exact steps';
          throw fieldError('unsupported', 'model.type', expected, 'a stepped model');
        }
      }
      return observeRate(operands.rate, observation.kind, observation);
    },
  };
}
