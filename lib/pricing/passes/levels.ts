/** Under a stepped model, each output is formed at every level, and its gaps become outputs too. */
import type { Computation } from '../../core/computation.js';
import { fieldError } from '../../errors.js';
import { plainParameters } from '../../models/model.js';
import { linear, subtract } from '../../program/operations.js';
import { substitute } from '../../program/substitute.js';
import type { Operand } from '../../program/value.js';
import { type Blend, sumOfBlends } from '../blends.js';
import { type Pilot, pilotFor } from '../directions/pilot.js';
import { type Draft, having, integrandOf, type Pass, through } from '../draft.js';
import type { Recipe } from '../recipe.js';
import { gentleAmong } from '../reduction/shape.js';
import { canExtrapolate, gapKeys } from '../stepped/bias.js';
import { conditionedAt } from '../stepped/conditioning.js';
import { forwardsOf, geometricTwin, regress } from '../stepped/controls.js';
import { type Trade, VALUE, type View } from '../trade.js';

/** The same trade seen another way. */
function* pilotOf({ trade, seed }: Pilot, view: View): Computation<Pilot> {
  const seen: Trade = {
    ...trade,
    view,
    valuation: (hook, rows, own = view) => trade.valuation(hook, rows, own),
  };
  return yield* pilotFor(seen, seed);
}

function* pilotsOf(pilot: Pilot, conditioned: boolean): Computation<Pilot[] | undefined> {
  const { strides = [1], own = 0 } = pilot.trade.stepping ?? {};
  const pilots: Pilot[] = [];
  for (let level = 0; level < strides.length; level++) {
    const view = conditioned ? yield* conditionedAt(pilot, level, pilot.trade.recorded) : { level };
    if (!view) return undefined;
    pilots.push(!conditioned && level === own ? pilot : yield* pilotOf(pilot, view));
  }
  return pilots;
}

/** A pilot for each level, finest first; undefined if the trade cannot be conditioned as asked. */
export function levelsOf(pilot: Pilot, conditioned: boolean): Computation<Pilot[] | undefined> {
  return pilot.once(`levels ${conditioned}`, () => pilotsOf(pilot, conditioned));
}

/** Operands in the product's leaves, at a level. */
function* seenAt(
  pilot: Pilot,
  level: number,
  recorded: readonly Operand[],
  conditioned: boolean,
): Computation<Operand[] | undefined> {
  const resolve = (observed: readonly Operand[]): Operand[] =>
    substitute(recorded, (value) =>
      value.operation === 'observation' ? observed[value.index] : undefined,
    );
  const view = conditioned ? yield* conditionedAt(pilot, level, recorded) : { level, resolve };
  return view && (yield* pilot.trade.valuation(plainParameters, pilot.trade.path, view)).payoffs;
}

export const twinOf = (pilot: Pilot): Computation<Operand | undefined> =>
  pilot.once('twin', () => geometricTwin(pilot));

/** Takes the same control off the value at every level, so that it adds no noise to their gaps. */
function* lessControl(
  drafts: Draft[],
  asked: Recipe['controlVariate'],
  pilot: Pilot,
  conditioned?: readonly Pilot[],
): Computation<Draft[]> {
  const twin = asked === true || asked === 'geometric' ? yield* twinOf(pilot) : undefined;
  const forwards = asked === true || asked === 'forward' ? forwardsOf(pilot) : [];
  const recorded = twin === undefined ? forwards : [twin];
  const controlVariate = twin === undefined ? 'forward' : 'geometric';
  const controlled: Draft[] = [];
  let weights = twin === undefined ? drafts[0].controlWeights : Float64Array.of(1);
  for (const [level, draft] of drafts.entries()) {
    const controls =
      recorded.length > 0 && (yield* seenAt(pilot, level, recorded, conditioned !== undefined));
    if (controls) weights ??= yield* regress(conditioned?.[0] ?? pilot, controls);
    if (!controls || !weights) return drafts;
    const value = subtract(integrandOf(draft), linear(controls, weights));
    controlled.push({
      ...having(draft, { controlVariate }),
      outputs: new Map(draft.outputs).set(VALUE, value),
      controlWeights: weights,
    });
  }
  return controlled;
}

type Weighing = [key: string, levels: number[], weights: number[]];

/** The weights on the levels of an output, and of each of its gaps. */
function weighings(key: string, levels: number, own: number): Weighing[] {
  const { fine, coarse, own: beyond } = gapKeys(key);
  const all: Weighing[] = [[key, [own], [1]]];
  if (levels > 1) all.push([fine, [0, 1], [1, -1]]);
  if (levels > 2) all.push([coarse, [1, 2], [1, -1]]);
  if (own > 0) all.push([beyond, [own, 0], [1, -1]]);
  return all;
}

function combined(drafts: readonly Draft[], own: number): Draft {
  const outputs = new Map<string, Operand>();
  const gaps = new Map<string, Operand>();
  const blends = new Map<string, Blend>();
  const gentle = new Set(drafts[own].gentle);
  const operandAt = (level: number, key: string): Operand => {
    const operand = drafts[level].outputs.get(key);
    if (operand !== undefined) return operand;
    throw fieldError(
      'unsupported',
      'method',
      `one way to estimate ${key} at every level`,
      'several',
    );
  };
  /** Levels need not blend the same things, so each keeps its own terms. */
  const blendAt = (level: number, key: string): Blend => {
    const blend = drafts[level].blends?.get(key) ?? { outputs: [key], weights: [1] };
    const terms = blend.outputs.map((output) => {
      const term = `${output} at level ${level}`;
      gaps.set(term, operandAt(level, output));
      if (drafts[level].gentle.has(output)) gentle.add(term);
      return term;
    });
    return { outputs: terms, weights: blend.weights };
  };

  const blended = new Set(drafts.flatMap((draft) => [...(draft.blends?.keys() ?? [])]));
  const { figures, greekFigures } = drafts[own];
  for (const key of new Set([...figures, ...greekFigures].flatMap((figure) => figure.outputs))) {
    const each = blended.has(key) ? drafts.map((_, level) => blendAt(level, key)) : undefined;
    for (const [name, levels, weights] of weighings(key, drafts.length, own)) {
      if (each)
        blends.set(
          name,
          sumOfBlends(
            levels.map((level) => each[level]),
            weights,
          ),
        );
      else {
        const operand = linear(
          levels.map((level) => operandAt(level, key)),
          weights,
        );
        (name === key ? outputs : gaps).set(name, operand);
      }
    }
  }
  return { ...drafts[own], outputs: new Map([...outputs, ...gaps]), blends, gentle };
}

/** @param passes They must leave a stepped trade's path map as it is. */
export function atEachLevel(passes: readonly Pass[]): Pass {
  return function* (draft, pilot) {
    const { stepping } = pilot.trade;
    const { recipe } = draft;
    if (!stepping)
      return yield* through(
        passes,
        recipe.extrapolation ? having(draft, { extrapolation: false }) : draft,
        pilot,
      );
    const conditioned = recipe.preintegration ? yield* levelsOf(pilot, true) : undefined;
    const drafts: Draft[] = [];
    for (const level of conditioned ?? ((yield* levelsOf(pilot, false)) as Pilot[])) {
      const { outputs } = level;
      const start = {
        ...having(draft, { preintegration: false, controlVariate: false }),
        outputs,
        gentle: gentleAmong(outputs),
        // A gap between levels must be one between like estimators.
        choices: drafts[0]?.choices,
      };
      drafts.push(yield* through(passes, start, level));
    }
    const controlled = yield* lessControl(drafts, recipe.controlVariate, pilot, conditioned);
    const extrapolation = Boolean(recipe.extrapolation) && canExtrapolate(stepping);
    const all = combined(controlled, stepping.own);
    const guide = conditioned?.[stepping.own].payoff;
    return { ...having(all, { preintegration: conditioned !== undefined, extrapolation }), guide };
  };
}
