/**
 * What a request will cost, from its fields alone: nothing is recorded, factored or compiled.
 * Figures are nanoseconds of one native thread, rough and on the high side.
 * They are constants, so the same request is always accepted or always refused.
 */
import type * as z from 'zod/mini';
import { type SequencePlan, sequenceCost } from '../core/sequence-plan.js';
import { LIMITS } from '../limits.js';
import { Calendar, type Time } from '../math/time.js';
import { DEFAULT_COMPONENTS } from '../paths/construction.js';
import { FIRST_POINTS } from '../pricing/converge.js';
import { DEFAULT_DIRECTIONS } from '../pricing/directions/constructions.js';
import { detailOf } from '../pricing/recipe.js';
import type { requestSchema } from '../pricing/request.js';
import { resolveSampling } from '../pricing/sampling.js';

export type Request = z.output<typeof requestSchema>;

export interface WorkEstimate {
  planning: number;
  perSample: number;
  /** The samples that will be taken, and that may be. They differ under a tolerance. */
  leastSamples: number;
  mostSamples: number;
}

interface Extent {
  assets: number;
  times: number;
  dimension: number;
  /** The dimension, and the payoff's operations besides. */
  size: number;
  /** The cost of fitting the model to its curve once. */
  calibration: number;
}

/** Recording and compiling: a request, and one unit of `size` in one pass over the payoff. */
const PLANNING = { request: 3e5, unit: 6e3 };
const EIGEN = 1.5;
const MULTIPLY_ADD = 0.045;
const COMPONENTS: Record<string, number> = { ...DEFAULT_COMPONENTS, ...DEFAULT_DIRECTIONS };
/** Payoffs that may jump, and then need a pass for each input. */
const JUMPING = ['digital', 'barrier', 'custom'];

const countOf = (schedule: unknown): number =>
  Array.isArray(schedule) ? schedule.length : typeof schedule === 'number' ? schedule : 1;

/** The nodes of a curve, or of a curve for each asset. */
function nodesOf(curve: unknown): number {
  if (Array.isArray(curve)) return curve.reduce((nodes, one) => nodes + nodesOf(one), 0);
  return typeof curve === 'object' && curve && 'times' in curve ? countOf(curve.times) : 1;
}

interface Timeline {
  times: number;
  horizon: number;
  operations: number;
  /** The years spanned by all the bonds that are observed. */
  bondYears: number;
}

function timelineOf({ product, valuationDate }: Request): Timeline {
  // A date with no valuationDate is for the planner to refuse, in its own words.
  const years = (time: Time): number => {
    try {
      return Math.max(new Calendar(valuationDate).years(time, ''), 0);
    } catch {
      return 0;
    }
  };
  if (product.type === 'cmo') {
    const { months, tranches, prepayment } = product;
    const bondYears = months * (prepayment?.refinancingTenor ?? 10);
    const operations = months * (10 + tranches.length);
    return { times: months, horizon: months / 12, operations, bondYears };
  }
  if (product.type === 'custom') {
    const times = new Set<Time>();
    const flows = [product, ...(product.outputs ?? [])].flatMap(({ cashflows = [] }) => cashflows);
    let operations = flows.length;
    let bondYears = 0;
    for (const node of [...product.nodes, ...flows]) {
      if ('time' in node) times.add(node.time);
      if ('args' in node) operations += node.args.length / 2;
      if ('tenor' in node) bondYears += node.tenor;
      if ('maturity' in node) bondYears += Math.max(years(node.maturity) - years(node.time), 0);
    }
    const horizon = [...times].reduce<number>((last, time) => Math.max(last, years(time)), 0);
    return { times: times.size, horizon, operations, bondYears };
  }
  const horizon = years(product.maturity);
  let times = 1;
  if ('fixings' in product) times = countOf(product.fixings);
  if ('monitoring' in product) times = countOf(product.monitoring);
  if ('paymentsPerYear' in product) times = Math.ceil(horizon * product.paymentsPerYear);
  return { times, horizon, operations: 0, bondYears: 0 };
}

function extentOf(request: Request): Extent {
  const { model, method } = request;
  const { horizon, operations, bondYears, ...timeline } = timelineOf(request);
  const assets = 'spot' in model && Array.isArray(model.spot) ? model.spot.length : 1;
  let times = Math.max(timeline.times + (method?.steps ?? 0), 1);
  let calibration = 0;
  if (model.type === 'black-karasinski') {
    const stepsPerYear = 12 * Math.max(1, Math.ceil(4 * model.volatility ** 2));
    times = Math.max(times, Math.ceil(horizon * stepsPerYear));
    const memory = Math.min(horizon, 0.5 / Math.abs(model.meanReversion));
    const latticeNodes = 16 * Math.sqrt(1 + memory * stepsPerYear);
    const bondSteps = bondYears * Math.max(stepsPerYear, times / (horizon || 1));
    calibration = latticeNodes * (200 * times + 25 * bondSteps);
  }
  const dimension = assets * times;
  return { assets, times, dimension, size: dimension + operations, calibration };
}

/** Equal steps of Brownian motion have principal components in closed form. */
function isUniformBrownian({ model, product, method }: Request): boolean {
  const schedule =
    'fixings' in product ? product.fixings : 'monitoring' in product ? product.monitoring : 1;
  return (
    model.type === 'black-scholes' &&
    product.type !== 'custom' &&
    !Array.isArray(schedule) &&
    (!method?.steps || method.steps % countOf(schedule) === 0 || schedule === 0)
  );
}

/** The cost of building the map from normals to the path, and of one coordinate through it. */
function constructionCost(request: Request, extent: Extent): [planning: number, step: number] {
  const { times, dimension, size } = extent;
  const { type, components, weights } = detailOf(request.method?.construction ?? 'auto');
  const k = Math.min(components ?? COMPONENTS[type] ?? 0, dimension);
  const reflections = 2 * k * MULTIPLY_ADD;
  switch (type) {
    case 'standard':
    case 'bridge':
      return [0, 0.3];
    case 'auto':
      // Its search is held to a share of the simulation, and its choice to a cheap one.
      return [2 * PLANNING.unit * size, 1.5];
    case 'pca': {
      if (!weights && isUniformBrownian(request)) return [0, 0.3 * Math.log2(times + 1)];
      const side = Math.min(times, LIMITS.eigenproblem);
      return [EIGEN * side ** 3, side * MULTIPLY_ADD];
    }
    case 'subsequence':
      return [EIGEN * Math.min(k, times) ** 3, 1];
    case 'partial-pca':
      return [40 * times * Math.min(k, times) ** 2, reflections];
    case 'quadratic':
      return [hessianCost(k, size), Math.min(reflections, 6)];
    default:
      return [k * (500 * size + 10 * k * dimension), reflections];
  }
}

const hessianCost = (side: number, size: number): number => side * 150 * size + EIGEN * side ** 3;

/** Further passes over the payoff, and the inputs that have a Greek, apart from the spots. */
function greeksCost({ model, product, greeks = [] }: Request, { assets }: Extent) {
  const nodes =
    (greeks.includes('vega') ? Math.max(nodesOf(model.volatility), assets) : 0) +
    (greeks.includes('rho') ? nodesOf(model.rate) : 0);
  const spots = greeks.includes('delta') || greeks.includes('gamma') ? assets : 0;
  const passes =
    (greeks.length > 0 ? 3 : 0) +
    (greeks.includes('gamma') ? 2 * assets : 0) +
    (JUMPING.includes(product.type) ? 2 * (spots + nodes) : 0);
  return { passes, nodes };
}

/** @param slowness The core's. It applies to the simulation: planning is JavaScript on either. */
export function estimateWork(request: Request, slowness: number): WorkEstimate {
  const { model, method = {} } = request;
  const sampling = resolveSampling(method, 'method.');
  const extent = extentOf(request);
  const { assets, dimension, size, calibration } = extent;
  const [construction, mapStep] = constructionCost(request, extent);
  const { passes, nodes } = greeksCost(request, extent);
  const techniques = [method.controlVariate, method.preintegration, method.importanceSampling];
  const rewrites = techniques.filter(Boolean).length;
  const mixed = 'correlation' in model && model.correlation ? assets : 0;

  const planning =
    PLANNING.request +
    PLANNING.unit * (size * (1 + rewrites + passes) + 5 * nodes) +
    calibration * (1 + 2 * nodes) +
    construction +
    EIGEN * mixed ** 3 +
    (method.controlVariate === 'taylor' ? hessianCost(Math.min(512, dimension), size) : 0);

  const sequence = sequenceCost({ kind: sampling.sequence.sequence, dimension } as SequencePlan);
  const path = sequence + dimension * (1 + mapStep + mixed * MULTIPLY_ADD);
  const payoff = size * (1 + rewrites + passes);
  const sorting = method.reordering ? 60 * dimension : 0;
  const perSample = slowness * (10 + path + payoff) + sorting;

  const { goal, replicates } = sampling;
  const perPoint = replicates * (method.antithetic ? 2 : 1);
  const mostSamples = typeof goal === 'number' ? goal * perPoint : sampling.budget(dimension);
  const leastSamples =
    typeof goal === 'number' ? mostSamples : Math.min(FIRST_POINTS * perPoint, mostSamples);
  return { planning, perSample, leastSamples, mostSamples };
}
