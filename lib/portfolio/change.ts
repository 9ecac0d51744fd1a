/** The change in a value between two runs on the same points. */
import type { Computation } from '../core/computation.js';
import { floorFromReplicates } from '../pricing/audit.js';
import { halfWidthOf, type Reading } from '../pricing/figures.js';
import type { Pricing } from '../pricing/price.js';
import { ROUNDOFF } from '../pricing/readings.js';
import { hasJumps } from '../pricing/reduction/shape.js';
import { biasOf } from '../pricing/stepped/bias.js';
import type { Operand } from '../program/value.js';
import { auditOfChange } from './floors.js';
import { type Margins, weightedMeans } from './tally.js';

export function valueIn({ estimator, done, result }: Pricing): Reading {
  const reading = done.reader.read(estimator.figures[0], done.sums);
  // With early exercise, an estimate below a value that is known to be reached is raised to that.
  const raised = result.value - done.estimate.value;
  return raised === 0 ? reading : { ...reading, means: reading.means.map((mean) => mean + raised) };
}

/** How far a trade's bounds take its interval past that of its sampling error. */
export function marginsOf({ result: { value, interval, bounds }, done }: Pricing): Margins {
  if (!bounds || !interval) return [0, 0];
  const own = halfWidthOf(done.estimate);
  return [Math.max(value - own - interval[0], 0), Math.max(interval[1] - value - own, 0)];
}

/**
 * The audit of the difference itself, whose floor shrinks with the shift. A jump is the exception: a
 * small shift changes only the few paths beside it, but each by the whole jump, so the floor of the
 * payoff itself stays.
 */
function* floorOf(runs: readonly Pricing[], key: string): Computation<number> {
  const { points, replicates, seed, multilevel } = runs[0].result.method;
  // No one audit spans the grids of a multilevel run, so the larger of the runs' own errors stays.
  if (multilevel)
    return Math.max(...runs.map(({ done }) => done.reader.sampled(key, done.sums).floor));
  const own = runs.map(({ done }) => done.reader.findingOf(key)?.floor(points, replicates) ?? 0);
  const estimators = runs.map(({ estimator }) => estimator);
  const [dimension, other] = estimators.map(({ path }) => path.inputs.length);
  if (dimension !== other || own[0] + own[1] === 0) return own[0] + own[1];
  const finding = yield* auditOfChange(estimators[0], estimators[1], key, seed);
  const jumps = estimators.some(({ outputs }) => hasJumps(outputs.get(key) as Operand));
  return Math.max(finding.floor(points, replicates), ...(jumps ? own : []));
}

/** Under a stepped model, from the change in each gap between levels. */
function biasOfChange(before: Pricing, after: Pricing, key: string): number {
  const [from, to] = [before, after].map(({ done }) => done.reader.gapsOf(key, done.sums));
  if (!from || !to) return 0;
  const [extrapolated, still] = [before, after].map(({ estimator }) =>
    Boolean(estimator.recipe.extrapolation),
  );
  if (extrapolated !== still || !from.coarse !== !to.coarse || from.own || to.own)
    return biasOf(from, extrapolated).size + biasOf(to, still).size;
  const change = (old: number[], now: number[]): number[] => now.map((gap, i) => gap - old[i]);
  const coarse = from.coarse && to.coarse && change(from.coarse, to.coarse);
  return biasOf({ fine: change(from.fine, to.fine), coarse }, extrapolated).size;
}

/** For runs that may have nothing in common: their floors and biases add. */
export function changeApart(before: Reading, after: Reading): Reading {
  return {
    means: weightedMeans([before, after], [-1, 1]),
    floor: before.floor + after.floor,
    bias: before.bias + after.bias,
  };
}

/** @param after A run with the `method` of the result of `before`. */
export function* changeBetween(before: Pricing, after: Pricing): Computation<Reading> {
  const runs = [before, after];
  const [figure, twin] = runs.map(({ estimator }) => estimator.figures[0]);
  if (figure.outputs.join() !== twin.outputs.join())
    return changeApart(valueIn(before), valueIn(after));
  const changes: Reading[] = [];
  for (const key of figure.outputs) {
    const [from, to] = runs.map(({ done }) => done.reader.sampled(key, done.sums).means);
    const means = to.map((mean, replicate) => mean - from[replicate]);
    const rounding = ROUNDOFF * Math.max(Math.abs(from[0]), Math.abs(to[0]));
    const floor = Math.max(yield* floorOf(runs, key), floorFromReplicates(means), rounding);
    changes.push({ means, floor, bias: biasOfChange(before, after, key) });
  }
  return figure.read(changes);
}
