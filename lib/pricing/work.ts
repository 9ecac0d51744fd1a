/**
 * What a request will cost, from its fields alone: nothing is recorded, factored or compiled.
 * Figures are nanoseconds of one native thread, rough and on the high side.
 * They are constants, so the same request is always accepted or always refused.
 */
import { COST } from '../core/cost.js';
import { sequenceCost } from '../core/sequence-plan.js';
import { LIMITS } from '../limits.js';
import { DEFAULT_COMPONENTS } from '../paths/construction.js';
import { FIRST_POINTS } from './converge.js';
import { DEFAULT_DIRECTIONS } from './directions/constructions.js';
import { type Extent, extentOf } from './extent.js';
import { detailOf } from './recipe.js';
import type { Greek, Method, PricingTerms } from './request.js';
import { resolveSampling } from './sampling.js';

export interface WorkEstimate {
  planning: number;
  perSample: number;
  /** The samples that will be taken, and that may be. They differ under a tolerance. */
  leastSamples: number;
  mostSamples: number;
}

/** Recording and compiling: any request, and one operation in one pass over the payoff. */
const PLANNING = { request: 3e5, operation: 6e3 };
/** Simulating: any sample, a coordinate's normal, a payoff's operation, and sorting a coordinate. */
const SAMPLE = { overhead: 10, coordinate: 1, operation: 1, reordering: 60 };
/** One coordinate through a recurrence, or through one level of a fast sine transform. */
const RECURRENCE = 2 * COST.instruction;
const COMPONENTS: Record<string, number> = { ...DEFAULT_COMPONENTS, ...DEFAULT_DIRECTIONS };

const eigenCost = (side: number): number => 1.5 * side ** 3;
const hessianCost = (side: number, size: number): number => side * 150 * size + eigenCost(side);

/** The cost of building the map from normals to the path, and of one coordinate through it. */
function constructionCost(method: Method, extent: Extent): [planning: number, step: number] {
  const { times, dimension, size } = extent;
  const { type, components, weights } = detailOf(method.construction ?? 'auto');
  const k = Math.min(components ?? COMPONENTS[type] ?? 0, dimension);
  const reflections = 2 * k * COST.multiplyAdd;
  switch (type) {
    case 'standard':
    case 'bridge':
      return [0, RECURRENCE];
    case 'auto':
      // Its search takes a bounded share of the simulation's time, and favours cheap maps.
      return [2 * PLANNING.operation * size, 1.5];
    case 'pca': {
      // Equal steps of Brownian motion have principal components in closed form.
      if (!weights && extent.brownian && extent.equalSteps)
        return [0, RECURRENCE * Math.log2(times + 1)];
      const side = Math.min(times, LIMITS.eigenproblem);
      return [eigenCost(side), side * COST.multiplyAdd];
    }
    case 'subsequence':
      return [eigenCost(Math.min(k, times)), 1];
    case 'partial-pca':
      return [40 * times * Math.min(k, times) ** 2, reflections];
    case 'quadratic':
      return [hessianCost(k, size), Math.min(reflections, 6)];
    case 'linear-transformation':
    case 'active-subspace':
      return [k * (500 * size + 10 * k * dimension), reflections];
  }
}

/** The numbers at or under a value of a request. A curve's times are not among them. */
function countNumbers(value: unknown): number {
  if (typeof value !== 'object' || value === null) return Number(typeof value === 'number');
  const parts = 'values' in value && !Array.isArray(value) ? [value.values] : Object.values(value);
  return parts.reduce((count: number, part) => count + countNumbers(part), 0);
}

/** How many sensitivities there may be in all, and how many of them are to a correlation matrix. */
function sensitivitiesOf({ model, sensitivities }: PricingTerms): [all: number, pairs: number] {
  const paths = sensitivities === true ? ['model'] : new Set(sensitivities || []);
  const counts = [0, 0];
  for (const path of paths) {
    const [, ...names] = path.match(/\w+/g) ?? [];
    const part = names.reduce((at: unknown, name) => Object(at)[name], model);
    const count = countNumbers(part);
    const inMatrix = 'correlation' in model && Array.isArray(model.correlation);
    if (inMatrix && (names[0] ?? 'correlation') === 'correlation')
      counts[1] += (names.length > 0 ? count : countNumbers(model.correlation)) / 2;
    counts[0] += count;
    if (counts[0] > LIMITS.sensitivities) break;
  }
  return [Math.min(counts[0], LIMITS.sensitivities), Math.min(counts[1], LIMITS.sensitivities)];
}

/** The further passes over the payoff that derivatives take, and the numbers that have one. */
function risksCost(request: PricingTerms, extent: Extent): { passes: number; nodes: number } {
  const { factors, volatilityNodes, rateNodes, jumps } = extent;
  const count = (greek: Greek, figures: number): number =>
    request.greeks?.includes(greek) ? figures : 0;
  const [sensitivities, pairs] = sensitivitiesOf(request);
  const nodes =
    count('vega', volatilityNodes) + count('rho', rateNodes) + count('theta', 1) + sensitivities;
  // No model has more spots than factors.
  const spots = count('delta', factors) || count('gamma', factors) || count('crossGamma', factors);
  const seconds = count('gamma', factors) + count('crossGamma', factors) + count('theta', factors);
  const passes =
    (spots + nodes > 0 ? 3 : 0) +
    2 * seconds +
    // A pair's correlation moves the rows of two assets.
    (6 * pairs) / factors +
    (jumps ? 2 * (spots + nodes) + count('crossGamma', factors ** 2) : 0);
  return { passes, nodes };
}

/** @param slowness The core's. It applies to the simulation: planning is JavaScript on either. */
export function estimateWork(request: PricingTerms, slowness: number): WorkEstimate {
  const { method = {} } = request;
  const sampling = resolveSampling(method, 'method.');
  const extent = extentOf(request, method.steps);
  const { dimension, size, calibration } = extent;
  const [construction, mapStep] = constructionCost(method, extent);
  const { passes, nodes } = risksCost(request, extent);
  const techniques = [method.controlVariate, method.preintegration, method.importanceSampling];
  const operations = size * (1 + techniques.filter(Boolean).length + passes);
  const mixed = extent.correlated ? extent.factors : 0;

  const planning =
    PLANNING.request +
    PLANNING.operation * (operations + 5 * nodes) +
    // A node's Greek takes the fit again with that node moved up, and moved down.
    calibration * (1 + 2 * nodes) +
    slowness * extent.fitting +
    construction +
    eigenCost(mixed) +
    (method.controlVariate === 'taylor' ? hessianCost(Math.min(512, dimension), size) : 0);

  const sequence = sequenceCost({ kind: sampling.sequence.sequence, dimension });
  const path = sequence + dimension * (SAMPLE.coordinate + mapStep + mixed * COST.multiplyAdd);
  const sorting = method.reordering ? SAMPLE.reordering * dimension : 0;
  // Each coarser grid has at most half the steps of the one before.
  const grids = (method.multilevel || []).reduce(
    (total, factor, k) => total + factor / 2 ** (k + 1),
    1,
  );
  const perSample =
    grids * slowness * (SAMPLE.overhead + path + SAMPLE.operation * operations) + sorting;

  const { goal, replicates } = sampling;
  const perPoint = replicates * (method.antithetic ? 2 : 1);
  const mostSamples = typeof goal === 'number' ? goal * perPoint : sampling.budget(dimension);
  const leastSamples =
    typeof goal === 'number' ? mostSamples : Math.min(FIRST_POINTS * perPoint, mostSamples);
  return { planning, perSample, leastSamples, mostSamples };
}
