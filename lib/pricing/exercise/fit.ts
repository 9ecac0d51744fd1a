/**
 * Fits a policy backward through its dates (Longstaff and Schwartz, 2001). Each regression also fits
 * the martingale, which takes nearly all the noise out of it, so a few thousand paths do.
 */
import type { Computation } from '../../core/computation.js';
import { rowOf } from '../../math/vectors.js';
import { type Decision, PARTIES, type Party } from '../../products/product.js';
import { add, divide, linear, multiply, subtract } from '../../program/operations.js';
import { type Operand, type PathValue, pathValue } from '../../program/value.js';
import { type Axis, axesOf, type Boundary, boundaryOf, sortedSample } from './axes.js';
import { basisOf } from './basis.js';
import { type FittingPaths, writeColumns } from './paths.js';
import { type Columns, regress, tabulate } from './regression.js';
import { AT_END, exercises, mixed, type Outlook, outlookOf, verdictOf } from './rule.js';
import type { Shocks } from './shocks.js';

/** One date's regression. */
export interface Fit {
  axes: (Axis | undefined)[];
  coefficients: Float64Array;
  /** For `chanceOf`. */
  doubts: Partial<Record<Party, number>>;
}

export interface Policy {
  /** For each date but the last. */
  fits: Fit[];
  /** Who exercises today, if anyone. */
  today?: Party;
}

/** The sampled numbers that are held at once. Dates beyond them take the same paths again. */
const HELD = 2 ** 22;
/** What is regressed is this share of what a path goes on to earn, and the rest its fitted value. */
const REALIZED = 0.5;
/**
 * For each path. Features are of order 1, so this bounds the coefficient of one that is nearly zero on
 * the fit's paths, and may not be on others.
 */
const RIDGE = { waiting: 1e-10, martingale: 3e-5 };

/** The ramp's width, as a share of the usual gain. What the policy loses by it goes as its square. */
const DOUBT = 0.06;
const LEAST_DOUBT = 1e-100;

/** The first two columns carry, in the next date's money, what a path earns and its fitted value. */
const CARRIED = 2;

/** One date's operands, each of which is a number or reads a column of its own. */
interface Step extends Pick<Decision, 'time' | 'regressors' | Party> {
  /** Undefined on the last date. Growth and flows are in this date's money. */
  period?: { growth: Operand; flows: Operand; shocks: Shocks };
}

function stepOf(
  { time, regressors, holder, issuer, discount }: Decision,
  next: Decision | undefined,
  shocks: Shocks,
  f: (operand: Operand) => Operand,
): Step {
  return {
    time,
    regressors: regressors.map(f),
    holder: holder && {
      amount: f(holder.amount),
      floor: holder.floor === undefined ? undefined : f(holder.floor),
    },
    issuer: issuer && { amount: f(issuer.amount) },
    period: next && {
      growth: f(divide(next.discount, discount)),
      flows: f(divide(next.flows, discount)),
      shocks: {
        values: shocks.values.map(f),
        covariance: shocks.covariance.map((row) => row.map(f)),
      },
    },
  };
}

/** Each date's step, and the functions of the path that fill its columns after the carried ones. */
function* stepsOf(
  paths: FittingPaths,
  decisions: readonly Decision[],
  shocks: readonly Shocks[],
): Computation<{ step: Step; sampled: Operand[] }[]> {
  const recorded: Operand[] = [];
  for (const [k, decision] of decisions.entries())
    stepOf(decision, decisions[k + 1], shocks[k], (operand) => recorded.push(operand));
  const onPath = yield* paths.onPath(recorded);
  let next = 0;
  return decisions.map((decision, k) => {
    const sampled: Operand[] = [];
    const step = stepOf(decision, decisions[k + 1], shocks[k], () => {
      const operand = onPath[next++];
      if (typeof operand === 'number') return operand;
      if (!sampled.includes(operand)) sampled.push(operand);
      return pathValue(CARRIED + sampled.indexOf(operand), 0);
    });
    return { step, sampled };
  });
}

function columnOf(operand: Operand, { values, count }: Columns): Float64Array {
  if (typeof operand === 'number') return Float64Array.of(operand);
  return rowOf(values, (operand as PathValue).row, count);
}

/** A share of the usual gain from exercise; where no path gains, of the least loss. */
function doubtOf(gains: Float64Array): number {
  let [total, count, best] = [0, 0, -Infinity];
  for (let i = 0; i < gains.length; i++) {
    if (gains[i] > best) best = gains[i];
    if (gains[i] <= 0) continue;
    total += gains[i];
    count++;
  }
  return DOUBT * (count > 0 ? total / count : -best) || LEAST_DOUBT;
}

class Induction {
  readonly policy: Policy = { fits: [] };
  private readonly boundaries: Partial<Record<Party, Boundary>> = {};
  private readonly earned = pathValue(0, 0);
  private readonly fitted = pathValue(1, 0);

  /** Fits one date, and leaves in the carried columns what the date before it needs. */
  *visit(date: number, step: Step, given: Columns): Computation<void> {
    const { time, regressors, period } = step;
    const columns = regressors.map((regressor) => columnOf(regressor, given));
    const sorted = columns.map(sortedSample);
    let outlook = AT_END;
    let held: Operand = 0;
    if (period) {
      const axes = axesOf(sorted, time, Object.values(this.boundaries), given.count);
      outlook = yield* this.regress(date, step, period, axes, given);
      held = subtract(add(period.flows, multiply(period.growth, this.earned)), outlook.martingale);
    }
    const { gains, value } = verdictOf(step, outlook.waiting);
    const left = mixed(exercises(gains.issuer), step.issuer?.amount ?? 0, held);
    const earned = mixed(exercises(gains.holder), step.holder?.amount ?? 0, left);
    const parties = PARTIES.filter((party) => step[party]);
    const { values, count } = given;
    const results = yield* tabulate(given, [earned, value, ...parties.map((by) => gains[by] ?? 0)]);
    values.set(results.subarray(0, CARRIED * count));
    for (const [i, party] of parties.entries()) {
      yield;
      const own = rowOf(results, CARRIED + i, count);
      if (date === 0 && own[0] > 0) this.policy.today ??= party;
      if (period) this.policy.fits[date].doubts[party] = doubtOf(own);
      const boundary = sorted[0] && boundaryOf(own, columns[0], sorted[0], time);
      if (boundary) this.boundaries[party] = boundary;
    }
  }

  private *regress(
    date: number,
    { regressors }: Step,
    { growth, flows, shocks }: NonNullable<Step['period']>,
    axes: Fit['axes'],
    given: Columns,
  ): Computation<Outlook> {
    const basis = basisOf(regressors, axes, shocks);
    const { features, terms } = basis;
    const all = terms.flatMap((term) =>
      term.features.map((at) => multiply(term.polynomial, features[at])),
    );
    const later = linear([this.earned, this.fitted], [REALIZED, 1 - REALIZED]);
    const ridge = all.map(
      (_, i) => given.count * RIDGE[i < terms[0].features.length ? 'waiting' : 'martingale'],
    );
    const [coefficients] = yield* regress(given, all, [add(flows, multiply(growth, later))], ridge);
    this.policy.fits[date] = { axes, coefficients, doubts: {} };
    return outlookOf(basis, coefficients);
  }
}

export function* fitPolicy(
  paths: FittingPaths,
  decisions: readonly Decision[],
  shocks: readonly Shocks[],
  count: number,
): Computation<Policy> {
  const steps = yield* stepsOf(paths, decisions, shocks);
  const widths = steps.map(({ sampled }) => sampled.length);
  const buffer = new Float64Array(count * (CARRIED + Math.max(...widths)));
  const induction = new Induction();
  for (let to = steps.length; to > 0; ) {
    let [from, width] = [to - 1, widths[to - 1]];
    while (from > 0 && (width + widths[from - 1]) * count <= HELD) width += widths[--from];
    const outputs = steps.slice(from, to).flatMap(({ sampled }) => sampled);
    const rows = yield* paths.sample(outputs, count);
    for (let offset = width; to > from; ) {
      offset -= widths[--to];
      const values = buffer.subarray(0, (CARRIED + widths[to]) * count);
      yield* writeColumns(values.subarray(CARRIED * count), rows, offset, count);
      yield* induction.visit(to, steps[to].step, { values, count });
    }
  }
  return induction.policy;
}
