/** The types of results, narrowed by what the types of their requests make certain. */
import type { Estimate } from './math/statistics.js';
import type { IntegralResult as IntegralFields } from './pricing/integrate.js';
import type { Greek } from './pricing/request.js';
import type { PriceResult as PriceFields } from './pricing/result.js';

// A user's declaration file must be able to name each argument of a `Narrowed`.
export type { IntegralFields, PriceFields };

/** An estimate that has its error bar, as every one does unless `randomization` is `"none"`. */
export interface RandomizedEstimate extends Estimate {
  /** The estimated standard deviation of `value`. */
  standardError: number;
  /** The confidence interval. */
  interval: [low: number, high: number];
}

/** The values that a field may have, over every member of a union. */
type FieldOf<T, Key extends string> = T extends unknown
  ? Key extends keyof T
    ? T[Key]
    : never
  : never;

/** An integral has the fields of `method` at its top level. */
type Choice<Request, Key extends string> = FieldOf<Request | FieldOf<Request, 'method'>, Key>;

/** `random` and `latin-hypercube` points are random already. */
type IsRandomized<Request> =
  'none' extends Choice<Request, 'randomization'>
    ? Request extends { sequence: RandomAlready } | { method: { sequence: RandomAlready } }
      ? true
      : false
    : true;
type RandomAlready = 'random' | 'latin-hypercube';

/** A `Greek[]` is sure to hold no Greek, nor is a `['delta' | 'vega']`. */
type Holds<List, Name> = List extends readonly [infer First, ...infer Rest]
  ? [First] extends [Name]
    ? true
    : Holds<Rest, Name>
  : false;

type Asks<Request, Name> = Request extends { greeks: infer List } ? Holds<List, Name> : false;

/** For each figure, whether a request gives it. That is `boolean` where only some of a union do. */
type Gives<Request> = { [Name in Greek]: Asks<Request, Name> } & {
  value: true;
  interval: IsRandomized<Request>;
  sensitivities: Request extends { sensitivities: true | readonly [string, ...string[]] }
    ? true
    : false;
  scenarios: Request extends { scenarios: readonly unknown[] } ? true : false;
};
type Figure = keyof Gives<unknown>;

/** The figures that every request of this type gives. */
type FiguresOf<Request> = {
  [Name in Figure]: Gives<Request>[Name] extends true ? Name : never;
}[Figure];

/** Takes `null` out of every error bar, at any depth. */
type WithErrorBars<T> = T extends Estimate
  ? Estimate extends T
    ? RandomizedEstimate
    : { [Key in keyof T]: Key extends keyof Estimate ? NonNullable<T[Key]> : WithErrorBars<T[Key]> }
  : T extends readonly unknown[] | Record<string, unknown>
    ? { [Key in keyof T]: WithErrorBars<T[Key]> }
    : T;

type Requiring<T, Keys> = T & Required<Pick<T, Keys & keyof T>>;

type WithFields<Result, Figures> = Requiring<Result, Figures> &
  ([Figures & Greek] extends [never]
    ? unknown
    : { greeks: Requiring<NonNullable<FieldOf<Result, 'greeks'>>, Figures> });

type With<Result, Figures> = WithFields<
  'interval' extends Figures ? WithErrorBars<Result> : Result,
  Figures
>;

/** Names the figures that a result is sure to have, such as `Sure<'interval' | 'delta'>`. */
export type Sure<Figures extends Figure> = { [Name in Figures | 'value']?: true };

// TypeScript compares two uses of one generic type by their arguments alone, and each `Sure` fits
// any other. So a variable that was given one request's result can take another's.

/** A `Result` in which the `Sure` figures are neither optional nor `null`. */
export type Narrowed<Result, in out Figures> = {
  [Key in keyof With<Result, keyof Figures>]: With<Result, keyof Figures>[Key];
};

/**
 * The `Result` of a request of this type. The Greeks, sensitivities and scenarios that it is sure to
 * ask for are not optional, and no error bar is `null` unless its `randomization` may be `"none"`.
 */
export type ResultFor<Request, Result> = 0 extends 1 & Request
  ? Narrowed<Result, Sure<'value'>>
  : Narrowed<Result, Sure<FiguresOf<Request>>>;

// `[T][0]` is `T`. As a plain alias, each of these would no longer be compared as a `Narrowed`.

/** A trade's value with its error bar, and whatever else was asked for. */
export type PriceResult = [Narrowed<PriceFields, Sure<'value'>>][0];

/** The mean of a function, with its error bar. */
export type IntegralResult = [Narrowed<IntegralFields, Sure<'value'>>][0];
