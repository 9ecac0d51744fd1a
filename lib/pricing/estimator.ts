/**
 * Carries out a recipe. Every technique is a pass that rewrites the recorded outputs or the path map,
 * so each works on any payoff, combines with the others, and needs nothing of the cores.
 */
import type { Computation } from '../core/computation.js';
import type { Program } from '../core/program.js';
import { compile } from '../program/compile.js';
import type { Operand } from '../program/value.js';
import { audit, type Finding } from './audit.js';
import { FIRST_POINTS } from './converge.js';
import { baseMap } from './directions/constructions.js';
import { type Pilot, STREAMS } from './directions/pilot.js';
import { type Draft, type Pass, through } from './draft.js';
import { plainFigure } from './figures.js';
import { NO_RISKS, type Risks } from './greeks/risks.js';
import { alignment } from './passes/alignment.js';
import { control } from './passes/control.js';
import { greeks } from './passes/greeks.js';
import { importanceSampling } from './passes/importance-sampling.js';
import { atEachLevel } from './passes/levels.js';
import { preintegration } from './passes/preintegration.js';
import { quadratureFloor } from './passes/quadrature-floor.js';
import { reflection } from './passes/reflection.js';
import { widening } from './passes/widening.js';
import { type Levels, Reader } from './readings.js';
import type { Recipe } from './recipe.js';
import { gentleAmong, hasJumps } from './reduction/shape.js';

/** Greeks come before whatever changes the paths, so that they gain from it too. */
const PASSES: readonly Pass[] = [
  atEachLevel([preintegration, greeks, control]),
  reflection,
  importanceSampling,
  alignment,
  widening,
  quadratureFloor,
];

export interface Estimator extends Draft {
  /** It computes `outputs`, in their order. */
  program: Program;
}

export function* estimatorOf(
  pilot: Pilot,
  recipe: Recipe,
  risks: Risks = NO_RISKS,
  controlWeights?: Float64Array,
): Computation<Estimator> {
  const { outputs } = pilot;
  const first: Draft = {
    recipe,
    risks,
    path: yield* baseMap(pilot, recipe),
    outputs,
    figures: [...outputs.keys()].map(plainFigure),
    greekFigures: [],
    gentle: gentleAmong(outputs),
    controlWeights,
  };
  const draft = yield* through(PASSES, first, pilot);
  return { ...draft, program: yield* compile([...draft.outputs.values()], draft.path.rows) };
}

/** What a control leaves of a preintegrated payoff is so tame, once widened, that few points do. */
function isTame({ recipe }: Estimator): boolean {
  return Boolean(recipe.preintegration && recipe.controlVariate && recipe.widening);
}

export function firstPointsFor(estimator: Estimator): number {
  return isTame(estimator) ? 32 : FIRST_POINTS;
}

/** In standard deviations. */
const NEAR_THE_MONEY = 2;

/**
 * Whether the graph shows that no rare event matters. An option on a sum changes its formula in one
 * place. Near the money both sides are common, that place is integrated out, and the tails are widened.
 */
export function isAboveSuspicion(estimator: Estimator): boolean {
  const { depth = Infinity, gentle, outputs, figures } = estimator;
  const isLone = figures.length === 1 && gentle.size === outputs.size;
  return isTame(estimator) && depth < NEAR_THE_MONEY && isLone;
}

/** The audit of each output, on a stream of points; or nothing, where none is needed. */
export function* auditOf(
  estimator: Estimator,
  seed: number,
  stream: number,
): Computation<Finding[]> {
  if (isAboveSuspicion(estimator)) return [];
  const { path, program, recipe, outputs } = estimator;
  const gentle = [...outputs.keys()].map((key) => estimator.gentle.has(key));
  return yield* audit({ path, program, antithetic: recipe.antithetic, gentle }, seed, stream);
}

/** The audit that an estimator's own run gets. */
export function findingsOf(estimator: Estimator, pilot: Pilot): Computation<Finding[]> {
  return pilot.once(estimator, () => auditOf(estimator, pilot.seed, STREAMS.auditing));
}

export function readerOf(
  estimator: Estimator,
  findings?: readonly Finding[],
  coarser?: Levels['coarser'],
): Reader {
  const { outputs, recipe, figures } = estimator;
  const hasClosedForms = Boolean(recipe.preintegration || recipe.controlVariate);
  const payoffs = new Set(figures.flatMap((figure) => figure.outputs));
  // A Greek may be preintegrated although the value is not.
  const isRounded = (key: string): boolean =>
    hasClosedForms || (!payoffs.has(key) && typeof outputs.get(key) !== 'number');
  const jumping = new Map<string, boolean>();
  const jumps = (key: string): boolean => {
    if (!jumping.has(key)) jumping.set(key, hasJumps(outputs.get(key) as Operand));
    return jumping.get(key) as boolean;
  };
  const levels = { extrapolated: recipe.extrapolation, jumps, coarser };
  return new Reader(outputs.keys(), findings, isRounded, estimator.blends, levels);
}
