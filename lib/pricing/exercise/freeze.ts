/**
 * Fits a policy and records it, so that a trade with early exercise becomes an ordinary payoff.
 *
 * On each path, the martingale is taken off whatever is earned. That leaves the policy's mean as it is,
 * with far less noise. A party that could foresee the path would do no worse than the best policy, even
 * after paying the martingale (Rogers, 2002). So foresight for the holder gives an upper bound, and
 * foresight for the issuer a lower one.
 */
import type { Computation } from '../../core/computation.js';
import {
  type Decision,
  PARTIES,
  type Party,
  type Payoff,
  type Rights,
} from '../../products/product.js';
import { add, less, max, min, multiply, select, subtract } from '../../program/operations.js';
import type { Operand } from '../../program/value.js';
import { DEFAULT_SEED } from '../../sequences/choice.js';
import { basisOf } from './basis.js';
import { fitPolicy } from './fit.js';
import { type PolicyMethod, pathsFor } from './method.js';
import { type FittingPaths, fittingPaths, type Simulated } from './paths.js';
import { AT_END, chanceOf, exercises, mixed, outlookOf, verdictOf } from './rule.js';
import { shocksAfter } from './shocks.js';
import { type Stakes, stakesOf } from './stakes.js';

export const BOUNDS = { lower: 'bounds.lower', upper: 'bounds.upper' } as const;

export interface ExerciseDate {
  time: number;
  by: Party;
  /** That of its probability. */
  key: string;
}

/** What a result needs to know of a frozen policy. */
export interface Exercise extends Pick<Rights, 'onVerge'> {
  /** Those of the figures that follow a trade's named outputs. A bound that is the value has none. */
  keys: string[];
  dates: ExerciseDate[];
  /** The names of the outputs that differ from the value by a fixed amount. */
  followers: string[];
  /** False where nothing can be decided before the end, and so no policy was fitted. */
  fitted: boolean;
  stakes?: Stakes;
  /** What the true value is known to lie between. */
  range: [low: number, high: number];
}

export interface Frozen {
  /** The value, each named output, then a figure for each of the exercise's keys. */
  recorded: Operand[];
  exercise?: Exercise;
}

/** The chance that each party exercises on a date, if the trade is still alive. */
type Stops = Record<Party, Operand>;

/** Today's worth of all that follows a date, by who has foresight. */
type Worths = Record<Party | 'nobody', Operand>;

function stepBack(decision: Decision, { stops, martingale }: Ruling, later: Worths): Worths {
  const { holder, issuer, discount, flows } = decision;
  const paid = (amount: Operand): Operand => multiply(amount, discount);
  const [put, call] = [paid(holder?.amount ?? 0), paid(issuer?.amount ?? 0)];
  const hedge = paid(martingale);
  const worthTo = (seer: keyof Worths): Operand => {
    const held = subtract(later[seer], hedge);
    const left = seer === 'issuer' && issuer ? min(call, held) : mixed(stops.issuer, call, held);
    if (seer !== 'holder' || !holder) return add(flows, mixed(stops.holder, put, left));
    const { amount, floor, sincePrevious } = holder;
    const best = max(sincePrevious === undefined ? put : paid(sincePrevious), left);
    // No best policy exercises below the floor, so foresight need not (Broadie and Cao, 2008).
    const isOpen = floor === undefined ? 1 : less(floor, sincePrevious ?? amount);
    return add(flows, select(isOpen, best, left));
  };
  return { nobody: worthTo('nobody'), holder: worthTo('holder'), issuer: worthTo('issuer') };
}

/** The chance of exercise by each party on each date. */
function chancesOf(
  decisions: readonly Decision[],
  stops: readonly Stops[],
): [ExerciseDate, Operand][] {
  const chances: [ExerciseDate, Operand][] = [];
  let alive: Operand = 1;
  for (const [k, decision] of decisions.entries()) {
    for (const by of PARTIES.filter((party) => decision[party])) {
      const chance = multiply(alive, stops[k][by]);
      const key = `exercise[${chances.length}].probability`;
      chances.push([{ time: decision.time, by, key }, chance]);
      alive = subtract(alive, chance);
    }
  }
  return chances;
}

interface Ruling {
  stops: Stops;
  martingale: Operand;
}

const NO_STOPS: Stops = { holder: 0, issuer: 0 };

/** One for each date but the last. */
function* decide(
  decisions: readonly Decision[],
  paths: FittingPaths,
  method: PolicyMethod,
): Computation<{ rulings: Ruling[]; stakes?: Stakes }> {
  const stakes = yield* stakesOf(decisions, paths);
  const shocks = yield* shocksAfter(paths, decisions);
  const regressors = Math.max(...decisions.map((decision) => decision.regressors.length));
  const { fits, today } = yield* fitPolicy(
    stakes?.rare ? paths.spread() : paths,
    decisions,
    shocks,
    pathsFor(regressors, method),
  );
  const rulings: Ruling[] = [];
  for (const [k, { axes, coefficients, doubts }] of fits.entries()) {
    const basis = basisOf(decisions[k].regressors, axes, shocks[k]);
    const { waiting, martingale } = outlookOf(basis, coefficients);
    const { gains } = verdictOf(decisions[k], waiting);
    // Today's decision is made once, and stays as it is when a Greek moves the market.
    const stop = (by: Party): Operand =>
      k === 0 ? Number(today === by) : chanceOf(gains[by], waiting, doubts[by]);
    rulings.push({ stops: { holder: stop('holder'), issuer: stop('issuer') }, martingale });
    yield;
  }
  return { rulings, stakes };
}

/** Exercise today is open to each party whatever the policy does, and so bounds the value. */
function* rangeOf(
  { decisions, atLeast }: Rights,
  paths: FittingPaths,
): Computation<Exercise['range']> {
  const [{ holder, issuer, flows }] = decisions;
  const amounts = [flows, holder?.amount ?? -Infinity, issuer?.amount ?? Infinity];
  const [paid, put, call] = (yield* paths.onPath(amounts)) as number[];
  return [Math.max(paid + put, atLeast ?? -Infinity), paid + Math.max(put, call)];
}

/** A payoff with no right left in it. */
export function* frozen(
  { value, outputs = [], rights }: Payoff,
  simulated: Simulated,
  method: PolicyMethod = {},
): Computation<Frozen> {
  if (!rights) return { recorded: [value, ...outputs.map((output) => output.value)] };
  const { decisions } = rights;
  const paths = yield* fittingPaths(simulated, method.seed ?? DEFAULT_SEED);
  const fitted = decisions.slice(0, -1).some(({ holder, issuer }) => holder || issuer);
  const { rulings, stakes } = fitted
    ? yield* decide(decisions, paths, method)
    : { rulings: decisions.slice(1).map((): Ruling => ({ stops: NO_STOPS, martingale: 0 })) };
  const last = decisions[decisions.length - 1];
  const ending = verdictOf(last, AT_END.waiting);
  const worth = add(last.flows, multiply(ending.value, last.discount));
  // Only the holder's foresight differs at the end, where it may have exercised since the last date.
  const since = last.holder?.sincePrevious;
  const foreseen =
    since === undefined
      ? worth
      : add(last.flows, multiply(max(since, ending.value), last.discount));
  let worths: Worths = { nobody: worth, holder: foreseen, issuer: worth };
  for (let k = rulings.length - 1; k >= 0; k--) {
    worths = stepBack(decisions[k], rulings[k], worths);
    if (k % 64 === 63) yield;
  }
  const stops = rulings.map((ruling) => ruling.stops);
  stops.push({ holder: exercises(ending.gains.holder), issuer: exercises(ending.gains.issuer) });

  const figures = new Map<string, Operand>();
  const has = (party: Party): boolean => fitted && decisions.some((decision) => decision[party]);
  if (has('issuer')) figures.set(BOUNDS.lower, worths.issuer);
  if (has('holder')) figures.set(BOUNDS.upper, worths.holder);
  const chances = chancesOf(decisions, stops);
  for (const [{ key }, chance] of chances) figures.set(key, chance);
  return {
    recorded: [
      worths.nobody,
      ...outputs.map((output) => add(output.value, output.includesRights ? worths.nobody : 0)),
      ...figures.values(),
    ],
    exercise: {
      keys: [...figures.keys()],
      dates: chances.map(([date]) => date),
      followers: outputs.filter((output) => output.includesRights).map(({ name }) => name),
      fitted,
      stakes,
      onVerge: rights.onVerge,
      range: yield* rangeOf(rights, paths),
    },
  };
}
