/**
 * One step of Heston's model. Given the variance at both ends, its integral I is taken at its best
 * linear estimate, and ∫√v dZ is √(E I) times the variance's own standardized shock. Neither divides
 * by the volatility of variance, and with none the step is exact.
 */
import { columnOf, recordStep, runLoop } from '../../program/loop.js';
import {
  add,
  divide,
  exp,
  linear,
  max,
  multiply,
  sqrt,
  subtract,
} from '../../program/operations.js';
import type { Column, Operand, Step } from '../../program/value.js';
import type { Stretch } from '../asset-path.js';
import type { HestonParameters } from '../heston-inputs.js';
import type { Mixture } from '../model.js';
import type { Level, SpotDriver } from './scenario.js';
import { varianceShock } from './variance-law.js';

export type HestonOperands = Record<keyof HestonParameters, Operand>;

/** Keeps ratios and the slopes of square roots finite where the variance is zero for good. */
const TINY = 1e-60;
/** Below this κh, a series takes the place of differences that would cancel. */
const SLOW = 0.01;

const series = (x: Operand, coefficients: readonly number[]): Operand =>
  coefficients.reduceRight<Operand>((higher, c) => add(multiply(higher, x), c), 0);

/**
 * A slope and an intercept in the variance v, for each of: the next variance's mean; its variance
 * over ξ²; E I; and I, whose slope is that in v plus the next variance. Then ξ, ρ and √(1 − ρ²).
 */
function coefficientsOf(model: HestonOperands, isSlow: boolean, h: Operand): Operand[] {
  const { longTermVariance: level, spotVarianceCorrelation: rho } = model;
  const x = multiply(model.meanReversion, h);
  const shortfall = isSlow
    ? series(x, [0, 1 / 2, -1 / 6, 1 / 24, -1 / 120, 1 / 720])
    : subtract(1, divide(subtract(1, exp(multiply(x, -1))), x));
  const span = multiply(subtract(1, shortfall), h);
  const pull = multiply(model.meanReversion, span);
  const decay = isSlow ? subtract(1, pull) : exp(multiply(x, -1));
  const weight = divide(span, add(decay, 1));
  const rest = isSlow
    ? multiply(series(x, [0, 0, 1 / 12, 0, -1 / 120]), h)
    : linear([weight, h], [-2, 1]);
  const floored = (share: Operand, floor = TINY): Operand => add(multiply(level, share), floor);
  return [
    ...[decay, floored(pull)],
    ...[multiply(decay, span), floored(multiply(pull, multiply(span, 0.5)), TINY ** 2)],
    ...[span, floored(multiply(shortfall, h))],
    ...[weight, floored(rest)],
    ...[model.volatilityOfVariance, rho, complementOf(rho)],
  ];
}

const COEFFICIENTS = 11;

const complementOf = (rho: Operand): Operand => sqrt(subtract(1, multiply(rho, rho)));

interface Moved {
  variance: Operand;
  /** Over the step: ∫v dt and ∫√v dZ. */
  integral: Operand;
  martingale: Operand;
}

function move(variance: Operand, z: Operand, k: readonly Operand[]): Moved {
  const line = (at: number, v: Operand): Operand => add(multiply(k[at], v), k[at + 1]);
  const mean = line(0, variance);
  const deviation = multiply(k[8], sqrt(line(2, variance)));
  const shock = varianceShock(divide(deviation, mean), z);
  const next = max(add(multiply(deviation, shock), mean), 0);
  return {
    variance: next,
    integral: line(6, add(variance, next)),
    martingale: multiply(sqrt(line(4, variance)), shock),
  };
}

const normalOf = (scale: Operand, before: Operand, after: Operand): Operand =>
  multiply(scale, subtract(after, before));

/** How an asset's two factors drive it. */
export type Driving =
  /** They drive the variance, and what it leaves of the spot, which is drawn only from date to date. */
  | 'dates'
  /** The same, at every step. */
  | 'steps'
  /** They drive the spot, and what it leaves of the variance (Dimitroff, Lorenz and Szimayer, 2011). */
  | 'spot';

function record(driving: Driving): Step {
  if (driving === 'dates') {
    return recordStep(3, 3 + COEFFICIENTS, ([variance, martingale, integral], [scale, ...rest]) => {
      const moved = move(variance, normalOf(scale, rest[0], rest[1]), rest.slice(2));
      return [moved.variance, add(martingale, moved.martingale), add(integral, moved.integral)];
    });
  }
  return recordStep(2, 5 + COEFFICIENTS, ([variance, logSpot], [scale, ...rest]) => {
    const k = rest.slice(4);
    const [rho, complement] = k.slice(-2);
    const [first, second] = [0, 2].map((at) => normalOf(scale, rest[at], rest[at + 1]));
    const [z, own] =
      driving === 'steps'
        ? [first, second]
        : [
            add(multiply(rho, first), multiply(complement, second)),
            subtract(multiply(complement, first), multiply(rho, second)),
          ];
    const moved = move(variance, z, k);
    const along = add(logSpot, multiply(rho, moved.martingale));
    const across = multiply(sqrt(moved.integral), multiply(complement, own));
    return [moved.variance, linear([along, across, moved.integral], [1, 1, -0.5]), moved.integral];
  });
}

const steps: Partial<Record<Driving, Step>> = {};

function columnsOf(model: HestonOperands, today: HestonParameters, level: Level): Column[] {
  const known = new Map<number, Operand[]>();
  const rows = Array.from(level.lengths, (h, j) => {
    // Steps that differ by the rounding of their times share their coefficients, unless only one shortens.
    const key = Math.round(h * 2 ** 46) * (level.left(j) === 1 ? 1 : -1);
    if (!known.has(key))
      known.set(key, coefficientsOf(model, today.meanReversion * h < SLOW, level.years(j)));
    return known.get(key) as Operand[];
  });
  return rows[0].map((_, k) => columnOf(rows.map((row) => row[k])));
}

/** Where a lone asset's factors drive it at every step. */
export function spotDriverOf(
  { spotVarianceCorrelation: rho }: HestonOperands,
  finest: Level,
): SpotDriver {
  const [known, complement]: [Operand[], Operand] = [[], complementOf(rho)];
  return (after) => {
    known[after] ??= add(
      multiply(rho, finest.brownian(0, after)),
      multiply(complement, finest.brownian(1, after)),
    );
    return known[after];
  };
}

export interface Returns extends Stretch, Pick<Mixture, 'deviations' | 'normals'> {
  /** Heston's variance after so many steps, of which there is at least one. */
  latent(steps: number): Operand;
}

/** An asset's returns over its forward, from today. */
export function hestonReturns(
  model: HestonOperands,
  today: HestonParameters,
  level: Level,
  driving: Driving,
  factors: readonly [number, number],
): Returns {
  const { count, grid, stride } = level;
  steps[driving] ??= record(driving);
  const results = runLoop({
    step: steps[driving],
    count,
    initial: driving === 'dates' ? [model.variance, 0, 0] : [model.variance, 0],
    inputs: [
      level.lengths.map((h) => 1 / Math.sqrt(h)),
      ...factors
        .slice(0, driving === 'dates' ? 1 : 2)
        .flatMap((i) => level.brownianColumns(i, 0, count)),
      ...columnsOf(model, today, level),
    ],
    tables: [],
  });
  const output = (i: number, after: number): Operand => after && results(i * count + after - 1);
  const mixed: Omit<Returns, keyof Stretch> = {
    deviations: [],
    normals: [],
    latent: (after) => output(0, after),
  };
  if (driving !== 'dates')
    return {
      ...mixed,
      logSpot: (after) => output(1, after),
      variance: (after) => output(2, after),
    };

  // Given the variance's path, the rest of a return is normal, with variance (1 − ρ²)·I.
  const rho = model.spotVarianceCorrelation;
  const complement = complementOf(rho);
  const returns: Operand[] = [];
  let across: Operand = 0;
  let from = 0;
  for (const position of grid.positions) {
    const to = (position + 1) / stride;
    const scale = 1 / Math.sqrt(level.time(to) - level.time(from));
    const z = normalOf(scale, level.brownian(factors[1], from), level.brownian(factors[1], to));
    const deviation = multiply(
      complement,
      sqrt(add(subtract(output(2, to), output(2, from)), TINY)),
    );
    mixed.deviations.push(deviation);
    mixed.normals.push(z);
    across = add(across, multiply(deviation, z));
    returns[to] = linear([multiply(rho, output(1, to)), output(2, to), across], [1, -0.5, 1]);
    from = to;
  }
  return { ...mixed, logSpot: (after) => returns[after], variance: () => Number.NaN };
}
