/** The data of a report's pictures: what each construction explains, the points, and some paths. */
import { type Computation, perform } from '../core/computation.js';
import { costPerPoint } from '../core/cost.js';
import { rowOf } from '../math/vectors.js';
import { plainParameters } from '../models/model.js';
import { applyMap } from '../paths/apply.js';
import { construct } from '../paths/construction.js';
import { Pilot } from '../pricing/directions/pilot.js';
import { estimatorOf } from '../pricing/estimator.js';
import { detailOf, type Recipe, TEXTBOOK } from '../pricing/recipe.js';
import { join, type TradeTerms, tradeOf } from '../pricing/trade.js';
import { compile } from '../program/compile.js';
import { Market, type Observation } from '../program/market.js';
import { pathValue } from '../program/value.js';
import { isRandomized, planSequence, type SequenceChoice } from '../sequences/index.js';
import { computePoints } from '../sequences/sample-points.js';
import type { StudyPlan } from './request.js';
import type { StudyMethod, StudyPictures } from './result.js';
import { SEEDS, seedOf } from './trials.js';

const NORMALS = 16;
const PROJECTED_POINTS = 256;
/** The last pair of dimensions that is shown, since all those before it must be generated too. */
const FARTHEST_DIMENSION = 4096;
const PATHS = 16;
const PATH_STEPS = 128;
/** Every asset is simulated although one is shown, so many assets get fewer steps. */
const PATH_ROWS = 2 ** 14;

function* pilotOf(plan: StudyPlan, steps: number | undefined): Computation<Pilot> {
  const trade = yield* tradeOf(plan.trade, steps);
  const { payoffs } = yield* trade.valuation(plainParameters);
  return new Pilot(trade, payoffs, seedOf(plan, SEEDS.pictures));
}

/** Each asset counts by its volatility. The construction is taken alone, with no normal removed. */
function* explained(
  pilot: Pilot,
  { construction, importanceSampling }: Recipe,
): Computation<number[]> {
  const { rows, steps, marginal } = pilot.moments;
  const { importance } = pilot.trade.driver;
  const scale = (row: number): number => importance[Math.floor(row / steps)];
  let total = 0;
  for (let row = 0; row < rows; row++) total += scale(row) ** 2 * marginal[row % steps];
  if (!(total > 0)) return [];
  const { path } = yield* estimatorOf(pilot, { ...TEXTBOOK, construction, importanceSampling });
  const normals = path.inputs.length;
  const count = Math.min(NORMALS, normals);
  const axes = new Float64Array(count * normals);
  for (let k = 0; k < count; k++) axes[k * (normals + 1)] = 1;
  const columns = yield* applyMap(path, axes);
  let sum = 0;
  return Array.from({ length: count }, (_, k) => {
    for (const [row, x] of rowOf(columns, k, rows).entries()) sum += (scale(row) * x) ** 2;
    return Math.min(sum / total, 1);
  });
}

function sequenceName(choice: SequenceChoice): string {
  const { sequence, randomization, supercube, tent, generatingVector } = choice;
  return [
    sequence,
    randomization === 'none' ? !isRandomized(choice) && 'not randomized' : randomization,
    generatingVector && `vector ${generatingVector.slice(0, 4).join(' ')} …`,
    tent && 'tent',
    supercube && `supercube ${supercube}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** The first, the middle and the last pair of dimensions. */
function* projected(
  choice: SequenceChoice,
  rows: number,
): Computation<StudyPictures['projections']> {
  const dimension = Math.min(Math.max(rows, 2), FARTHEST_DIMENSION);
  const count = PROJECTED_POINTS;
  const points = yield* computePoints({ ...choice, dimension, count });
  const column = (k: number): number[] =>
    Array.from({ length: count }, (_, i) => points[i * dimension + k - 1]);
  const seconds = new Set([2, Math.max(2, Math.ceil(dimension / 2)), dimension]);
  return [...seconds].map((k) => ({
    sequence: sequenceName(choice),
    dimensions: [k - 1, k],
    x: column(k - 1),
    y: column(k),
  }));
}

/** On equal steps to the trade's last observation, so that a European's path shows too. */
function* underlyingPaths(terms: TradeTerms, seed: number): Computation<StudyPictures['paths']> {
  const { model, product } = join(terms);
  const market = new Market(model);
  product.payoff(terms.product, market);
  const horizon = market.observations.reduce((latest, { time }) => Math.max(latest, time), 0);
  if (horizon === 0) return null;
  const steps = Math.min(PATH_STEPS, Math.ceil(PATH_ROWS / Math.max(market.assets, 1)));
  const times = Array.from({ length: steps + 1 }, (_, j) => horizon * (j / steps));
  const kind = market.assets > 0 ? 'spot' : 'shortRate';
  const observations = times.map((time): Observation => ({ kind, time, asset: 0, tenor: 0 }));
  const { driver, scenario: scenarioOf } = yield* model.discretize(observations, []);
  const gridSteps = driver.chain.decay.length;
  const rows = driver.factors * gridSteps;
  const path = Array.from({ length: rows }, (_, row) => pathValue(row, row % gridSteps));
  const scenario = yield* scenarioOf(path, plainParameters);
  const outputs = observations.map((observation) => scenario.observe(observation));
  const map = yield* construct(driver, 'standard', 'model');
  const random = { sequence: 'random', randomization: 'none', seed } as const;
  const { plan: sequence } = yield* planSequence(random, { dimension: rows, path: 'model' });
  const plan = { sequence, path: map, program: yield* compile(outputs, rows), antithetic: false };
  const values = yield* perform(
    { kind: 'samples', plan, replicate: 0, first: 0, count: PATHS },
    PATHS * costPerPoint(plan),
  );
  return {
    quantity: kind === 'spot' ? kind : 'short-rate',
    times,
    values: Array.from({ length: PATHS }, (_, i) => [...rowOf(values, i, times.length)]),
  };
}

export function* picturesOf(plan: StudyPlan, methods: StudyMethod[]): Computation<StudyPictures> {
  const seed = seedOf(plan, SEEDS.pictures);
  const explainedVariability: StudyPictures['explainedVariability'] = [];
  const projections: StudyPictures['projections'] = [];
  const pilots = new Map<number | undefined, Pilot>();
  for (const [i, { name, method, sequence }] of plan.entrants.entries()) {
    const pilot = pilots.get(method.steps) ?? (yield* pilotOf(plan, method.steps));
    pilots.set(method.steps, pilot);
    const { recipe } = methods[i].sizes[methods[i].sizes.length - 1];
    const fractions = yield* explained(pilot, recipe);
    const construction = detailOf(recipe.construction).type;
    if (fractions.length > 0) explainedVariability.push({ method: name, construction, fractions });
    if (projections.some((known) => known.sequence === sequenceName(sequence))) continue;
    projections.push(...(yield* projected({ ...sequence, seed }, pilot.moments.rows)));
  }
  return { explainedVariability, projections, paths: yield* underlyingPaths(plan.trade, seed) };
}
