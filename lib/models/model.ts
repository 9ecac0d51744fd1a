import type * as z from 'zod/mini';
import type { Computation } from '../core/computation.js';
import type { Warning } from '../errors.js';
import type { Calendar } from '../math/time.js';
import type { Timeline } from '../math/timeline.js';
import type { Driver } from '../paths/process.js';
import type { Analytics, Observation } from '../program/market.js';
import type { Operand } from '../program/value.js';

/**
 * A `spot` has a delta and gammas, a `volatility` a vega, a `rate` a rho, and `time` a theta. Every
 * kind but `time` has a sensitivity. A `correlation` in a matrix stands for its mirror image too.
 */
export type InputKind = 'spot' | 'volatility' | 'rate' | 'time' | 'correlation' | 'other';

/**
 * Stands between a model and each of its numbers. A model calls it once for each, in the order that
 * results list them, and computes with what it returns: the number itself for a price, or a recorded
 * value that can be differentiated. A number that assets share may be passed once for each of them.
 * @param path Where the request holds the number, such as `model.rate.values[3]`.
 * @param move A change that is marked, yet leaves the model valid, if not the usual one for its kind.
 */
export interface Parameterizer {
  (kind: InputKind, value: number, path: string, move?: number): Operand;
  /** Whether second derivatives in the spots will be taken, which costs a fitted model more. */
  secondOrder?: boolean;
}

/** The path of what stands for a Greek alone, such as the level of a whole surface. */
export const NO_FIELD = '';

export const plainParameters: Parameterizer = (_kind, value) => value;

/** Given the rest of the path, the log spot's return up to each time holds a deviation × a normal. */
export interface Mixture {
  times: number[];
  deviations: Operand[];
  /** Standard, and independent of each other and of the rest. */
  normals: Operand[];
  /** That of their sum, on average. */
  usualDeviation: number;
}

/**
 * The years by which the valuation date has advanced: zero, or the parameter of theta. A model that
 * asks for it must compute as though its driver's first step were that much shorter, while today's
 * state, the forward curves and every date stay as they are. A stepped model shortens all its steps up
 * to the first date instead, and their increments with them. One that does not ask has no theta.
 */
export const elapsedOf = (parameters: Parameterizer): Operand =>
  parameters('time', 0, 'valuationDate');

/** A model's quantities, as functions of the rows of its driver's path. */
export interface Scenario {
  /** @param level Of a stepped model; by default the finest. */
  observe(observation: Observation, level?: number): Operand;
  /**
   * The model's own state that a row of the path decides, such as a log spot. It is linear in that
   * row and earlier rows of the same factor. A stepped model has none.
   */
  state?(row: number): Operand;
  /** Of a stepped model with one asset, where every spot that is observed has this form. */
  mixture?(level: number): Mixture;
}

/**
 * How a model that has no exact step is simulated: at several levels on one path. The first is the
 * finest, and the next one or two each have half the steps of the one before.
 */
export interface Stepping {
  steps: number;
  /** For each level, how many of the finest steps make one of its own. */
  strides: readonly number[];
  /** The level that has `steps` steps. It is not the finest where those are too few to be judged. */
  own: number;
  /** How many times every level steps on. */
  dates: number;
  /** The position of the first date among the finest steps. */
  firstDate: number;
  /** Whether the bias comes to fall in proportion to the step, as extrapolation assumes. */
  isFirstOrder: boolean;
  /** The steps of the grids that follow it in a multilevel run. None, if it cannot have those asked for. */
  coarser: readonly number[];
}

/** Ties together the grids of a multilevel run, so that each is a subset of the finer ones. */
export interface Nesting {
  /** How many coarser grids are to follow this one. */
  below: number;
  /** Whether it is the finest. Any other has two levels, itself and the next grid; or the last, one. */
  isFinest: boolean;
}

/** A model laid on a time grid. */
export interface Discretization {
  /** Free of every input that has a Greek: those enter in the scenario. */
  driver: Driver;
  /** Those of the driver's steps. */
  times: Float64Array;
  warnings?: Warning[];
  stepping?: Stepping;
  /** @param path One operand for each row of the driver's path. */
  scenario(path: readonly Operand[], parameters: Parameterizer): Computation<Scenario>;
}

/** G = Π (spot/forward)^share over some dates. Either figure is NaN where it cannot be had. */
export interface GeometricAverage {
  /** log E G */
  logMean: number;
  /** E max(G/E G − strike, 0) */
  call(strike: number): number;
}

export interface Model extends Analytics {
  /** For a stepped model's controls: a spot's mean, until it pays cash. */
  forward?(time: number, asset: number): number | undefined;
  /** The same, for one asset. @param shares Positive, and adding up to 1. */
  geometricAverage?(times: readonly number[], shares: readonly number[]): GeometricAverage;
  /**
   * @param extraTimes Times to simulate although nothing is observed there.
   * @param steps For a stepped model, in place of those: how many to take, if not its own least.
   */
  discretize(
    observations: readonly Observation[],
    extraTimes: readonly number[],
    steps?: number,
    nesting?: Nesting,
  ): Computation<Discretization>;
}

/** The size of a model's simulation, as its fields show it before anything is fitted. */
export interface ModelExtent {
  /** The normals that one time step takes. */
  factors: number;
  /** The time steps: those of the timeline, and any that the model puts between them. */
  times: number;
  /** Whether the factors are mixed by a correlation matrix. */
  correlated: boolean;
  /** Whether each factor is a plain Brownian motion, with no mean reversion. */
  brownian: boolean;
  /** Nanoseconds to fit the model to its curve once. Zero where the fit is a formula. */
  calibration: number;
  /** How many inputs have a vega, and how many a rho. */
  volatilityNodes: number;
  rateNodes: number;
}

/** One `type` of model: its fields, and how to make a model of them. */
export interface ModelType<Schema extends z.core.SomeType = z.core.SomeType> {
  schema: Schema;
  /**
   * The size of a simulation over the timeline, from the fields alone. Oversized requests are
   * refused by it, so it must not throw or fit anything. Where it cannot be exact it errs high.
   */
  extent(terms: z.output<Schema>, timeline: Timeline): ModelExtent;
  build(terms: z.output<Schema>, calendar: Calendar): Model;
  /** For each field that is a rate or a volatility, the size from which it looks like a percentage. */
  suspect: { [Field in keyof z.output<Schema>]?: number };
}
