/** An integrand on its way to an estimator, and the passes that take it there. */
import type { Computation } from '../core/computation.js';
import type { PathMap } from '../core/plan.js';
import type { Operand } from '../program/value.js';
import type { Blends } from './blends.js';
import type { Pilot } from './directions/pilot.js';
import type { Figure } from './figures.js';
import type { GreekFigure } from './greeks/precision.js';
import type { Risks } from './greeks/risks.js';
import type { Recipe } from './recipe.js';
import type { Shift } from './reduction/importance.js';
import { VALUE } from './trade.js';

/** What the program is to compute on each path, by key. The value comes first. */
export type Outputs = ReadonlyMap<string, Operand>;

export interface Draft {
  /** What was asked for. Each pass sets its own field to what it did. */
  recipe: Recipe;
  risks: Risks;
  path: PathMap;
  outputs: Outputs;
  /** Further outputs, which are read from the means of those. */
  blends?: Blends;
  /** The value and the named outputs. */
  figures: readonly Figure[];
  /** The Greeks and the sensitivities. */
  greekFigures: readonly GreekFigure[];
  /** Which candidate each derivative took. They are chosen unless they are given. */
  choices?: readonly number[];
  /** The keys of the outputs that have no kink, jump or steep ramp. */
  gentle: ReadonlySet<string>;
  /** That of the normal which has been integrated out of the path, if one has. */
  loading?: Float64Array;
  /** Where that normal is the one on which an option's exercise turns: the strike's distance along it. */
  depth?: number;
  /** Those of a stepped model's controls. They are fitted unless they are given. */
  controlWeights?: Float64Array;
  /** Stands for the value in the search for where it matters most. By default, the pilot's surrogate. */
  guide?: Operand;
  /** Whether the value is earned only about where the guide is positive. */
  guideIsWhole?: boolean;
  /** How importance sampling has moved the path, if it has. */
  shift?: Shift;
}

/** Rewrites a draft without changing the mean of any output. */
export type Pass = (draft: Draft, pilot: Pilot) => Computation<Draft>;

/** Applies passes in order. The event loop may take a turn after each that has rewritten the outputs. */
export function* through(passes: readonly Pass[], first: Draft, pilot: Pilot): Computation<Draft> {
  let draft = first;
  for (const pass of passes) {
    const { outputs } = draft;
    draft = yield* pass(draft, pilot);
    if (draft.outputs !== outputs) yield;
  }
  return draft;
}

/** What is averaged to give the value. */
export function integrandOf({ outputs }: Draft): Operand {
  return outputs.get(VALUE) as Operand;
}

/** The same keys with other operands, in the same order. */
export function withOperands(outputs: Outputs, operands: readonly Operand[]): Outputs {
  let i = 0;
  const replaced = new Map<string, Operand>();
  for (const key of outputs.keys()) replaced.set(key, operands[i++]);
  return replaced;
}

/** Rewrites all the outputs at once, so that they go on sharing their work. */
export function rewritten(outputs: Outputs, rewrite: (all: Operand[]) => Operand[]): Outputs {
  return withOperands(outputs, rewrite([...outputs.values()]));
}

/** The draft with a pass's own field set to what the pass did. */
export function having(draft: Draft, done: Partial<Recipe>): Draft {
  return { ...draft, recipe: { ...draft.recipe, ...done } };
}
