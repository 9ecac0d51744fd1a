/**
 * Fits a lognormal short rate to a zero curve. Over step j the integral of the rate is taken as
 * scale[j]·(exp(loading·σ·x₀) + exp(loading·σ·x₁)), on the lattice and on simulated paths alike, so
 * that paths reprice the curve at any step size.
 */
import type { Computation } from '../core/computation.js';
import { fieldError } from '../errors.js';
import { SAME_TIME } from '../math/time.js';
import { dot } from '../math/vectors.js';
import { chebyshevSeries, type Domain, toPowers } from './chebyshev.js';
import { accumulated, type Curve, forwardRate } from './curves.js';
import { type Lattice, REACH, Transition } from './lattice.js';
import { bridgeWeight } from './short-rate.js';

/** A zero-coupon bond, by the positions in `times` at which it is priced and at which it pays. */
export interface BondSpan {
  from: number;
  to: number;
  /** Set by the first calibration and kept by later ones, so that they can be differenced. */
  fit?: Domain & { terms: number };
}

export interface Layout {
  lattice: Lattice;
  /** From today, which is times[0]. */
  times: readonly number[];
  bonds: readonly BondSpan[];
}

export interface Calibration<T = number> {
  /** For the step that starts at each time. */
  scales: T[];
  /** The log of the short rate at x = 0, at each time. */
  logLevels: T[];
  /** For each bond, log(−log price) as a polynomial in x. */
  yields: T[][];
}

/** The length of each step. Those that differ by rounding alone are made equal, to share work. */
export function stepLengths(times: readonly number[]): number[] {
  let length = 0;
  return times.slice(1).map((time, j) => {
    if (Math.abs(time - times[j] - length) >= SAME_TIME) length = time - times[j];
    return length;
  });
}

/** With this in place of 1, the trapezoid rule is exact to first order in σ at any mean reversion. */
export function loadingOf(meanReversion: number, step: number): number {
  return (2 * bridgeWeight(meanReversion, step)) / step;
}

interface Step {
  transition: Transition;
  /** exp(loading·σ·x) at each node. */
  growth: Float64Array;
}

/** Gives the tables of each step, keeping only the latest. */
function stepper({ lattice, times }: Layout, volatility: number): (j: number) => Step {
  const lengths = stepLengths(times);
  let length = 0;
  let step: Step;
  return (j) => {
    if (lengths[j] !== length) {
      length = lengths[j];
      const slope = volatility * loadingOf(lattice.meanReversion, length);
      step = {
        transition: new Transition(lattice, length),
        growth: lattice.tabulate((x) => Math.exp(slope * x)),
      };
    }
    return step;
  };
}

/** Carries state prices over a step, and returns the scale at which they fall by exp(−decline). */
function advance(prices: Float64Array, { transition, growth }: Step, decline: number): number {
  const size = prices.length;
  const before = prices.slice();
  const halves = new Float64Array(size);
  const discounted = new Float64Array(size);
  let scale = decline / (2 * dot(before, growth));
  // The secant method, from the origin and a first-order guess.
  for (let iteration = 0, lastScale = 0, lastDecline = 0; ; iteration++) {
    for (let i = 0; i < size; i++) {
      halves[i] = Math.exp(-scale * growth[i]);
      discounted[i] = before[i] * halves[i];
    }
    transition.forward(discounted, prices);
    const total = dot(prices, halves);
    const reached = -Math.log(total);
    if (Math.abs(reached - decline) < 1e-14 * (1 + decline)) {
      for (let i = 0; i < size; i++) prices[i] *= halves[i] / total;
      return scale;
    }
    if (iteration === 50) throw outOfReach();
    const next = scale + ((decline - reached) * (scale - lastScale)) / (reached - lastDecline);
    [lastScale, lastDecline, scale] = [scale, reached, next];
  }
}

function outOfReach(): Error {
  return fieldError(
    'unsupported',
    'model.rate',
    'rates that black-karasinski can be fitted to',
    'rates too extreme',
  );
}

/** The forward induction of Jamshidian (1991), with the state prices kept summing to 1. */
function* fitDrift(
  layout: Layout,
  curve: Curve,
  volatility: number,
): Computation<Omit<Calibration, 'yields'>> {
  const { lattice, times } = layout;
  const stepAt = stepper(layout, volatility);
  const growth = lattice.tabulate((x) => Math.exp(volatility * x));
  const prices = lattice.tabulate((x) => (x === 0 ? 1 : 0));
  const scales: number[] = [];
  const logLevels: number[] = [];
  for (const [j, time] of times.entries()) {
    // The forward rate is the mean of the short rate under the state prices.
    logLevels.push(Math.log((forwardRate(curve, time) as number) / dot(prices, growth)));
    if (j === times.length - 1) break;
    const decline =
      (accumulated(curve, times[j + 1]) as number) - (accumulated(curve, time) as number);
    scales.push(advance(prices, stepAt(j), decline));
    yield;
  }
  return { scales, logLevels };
}

/** A fit covers this many standard deviations of x. */
const FIT_DEVIATIONS = 5.5;

/** @param logYields log(−log price) at each node. */
function fitYield(bond: BondSpan, logYields: Float64Array, { lattice, times }: Layout): number[] {
  const seriesOn = (domain: Domain): number[] =>
    chebyshevSeries((x) => lattice.interpolate(logYields, x), domain);
  if (bond.fit) return toPowers(seriesOn(bond.fit).slice(0, bond.fit.terms));
  // The lattice cannot follow a price down to nothing, so the fit stops where it is negligible.
  const highest = Math.log(20 + 3 * Math.exp(logYields[lattice.centre]));
  const edge = (direction: number): number => {
    let node = lattice.centre;
    while (logYields[node + direction] < highest && logYields[node + direction] > -Infinity)
      node += direction;
    return lattice.state(node - direction * REACH);
  };
  const width = FIT_DEVIATIONS * lattice.deviation(times[bond.from]);
  const domain = { low: Math.max(-width, edge(-1)), high: Math.min(width, edge(1)) };
  if (!(domain.low < 0 && domain.high > 0)) throw outOfReach();
  const series = seriesOn(domain);
  // A term is left out if it matters neither to the yield nor to the yield's variation.
  const negligible = Math.max(1e-13, Math.min(1e-7, 1e-6 * Math.abs(series[1])));
  const terms = Math.max(2, 1 + series.findLastIndex((term) => Math.abs(term) > negligible));
  bond.fit = { ...domain, terms };
  return toPowers(series.slice(0, terms));
}

/** One backward sweep, which carries every bond from its payment to where it is priced. */
function* fitYields(
  layout: Layout,
  curve: Curve,
  volatility: number,
  scales: readonly number[],
): Computation<number[][]> {
  const { lattice, times, bonds } = layout;
  const { size } = lattice;
  const stepAt = stepper(layout, volatility);
  const waiting = [...bonds.keys()].sort((a, b) => bonds[a].to - bonds[b].to);
  const discounted = new Float64Array(size);
  const yields: number[][] = [];
  // A price near 1 is carried as its excess over 1, to keep the digits of a small yield.
  const live = new Map<number, { values: Float64Array; offset: 0 | 1 }>();
  for (let j = times.length - 2; live.size + waiting.length > 0; j--) {
    while (waiting.length > 0 && bonds[waiting[waiting.length - 1]].to > j) {
      const id = waiting.pop() as number;
      const [start, end] = [bonds[id].from, bonds[id].to].map(
        (k) => accumulated(curve, times[k]) as number,
      );
      const offset = end - start < 1 ? 1 : 0;
      live.set(id, { values: new Float64Array(size).fill(1 - offset), offset });
    }
    if (live.size === 0) continue;
    const { transition, growth } = stepAt(j);
    const halves = growth.map((g) => Math.exp(-scales[j] * g));
    const losses = growth.map((g) => Math.expm1(-scales[j] * g));
    for (const [id, { values, offset }] of live) {
      discountInto(discounted, values, halves, losses, offset);
      transition.backward(discounted, values);
      discountInto(values, values, halves, losses, offset);
      if (bonds[id].from < j) continue;
      const logYields = values.map((value) => Math.log(-(offset ? Math.log1p : Math.log)(value)));
      yields[id] = fitYield(bonds[id], logYields, layout);
      live.delete(id);
    }
    yield;
  }
  return yields;
}

function discountInto(
  result: Float64Array,
  values: Float64Array,
  halves: Float64Array,
  losses: Float64Array,
  offset: number,
): void {
  for (let i = 0; i < result.length; i++) result[i] = values[i] * halves[i] + offset * losses[i];
}

export function* calibrate(
  layout: Layout,
  curve: Curve,
  volatility: number,
): Computation<Calibration> {
  const drift = yield* fitDrift(layout, curve, volatility);
  return { ...drift, yields: yield* fitYields(layout, curve, volatility, drift.scales) };
}
