/**
 * Gathers contracts that one program can price. A value is a mean, and a mean does not care which
 * normals stand for which asset. So contracts on different assets, and with different maturities, can
 * read the same path wherever their drivers are multiples of each other.
 */
import type { Computation } from '../core/computation.js';
import { dot } from '../math/vectors.js';
import { plainParameters } from '../models/model.js';
import type { Driver } from '../paths/process.js';
import { detailOf, isPayoffAware, type Recipe } from '../pricing/recipe.js';
import { type Trade, tradeOf } from '../pricing/trade.js';
import { linear, multiply } from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { blaming } from './blame.js';
import { bundleOf, type Contract, familiesOf } from './contracts.js';
import type { Desk } from './desk.js';
import { groupedBy } from './grouped.js';

export interface Member {
  contract: Contract;
  /** One unit's discounted value, on the batch's path. */
  payoff: Operand;
}

export interface Batch {
  /** That of the first family, whose driver and path all the members use. */
  trade: Trade;
  members: Member[];
}

/**
 * The contracts, and their observations, that are held as graphs at once. These bound the memory, and
 * keep the cost of a trade the same however many there are.
 */
const MOST_HELD = { contracts: 128, observations: 2 ** 15 };

/** Whether the method is one that can be fitted to several payoffs at once. */
export function suitsSharing(settled: Partial<Recipe>): boolean {
  const { construction = 'bridge', controlVariate = false } = settled;
  const { type, weights } = detailOf(construction);
  if (isPayoffAware(type) || weights === 'auto') return false;
  if (settled.importanceSampling || settled.reflection || settled.reordering) return false;
  return controlVariate === false || controlVariate === 'forward';
}

/** A product's terms without their sizes, dates and side. Those with one shape suit one recipe. */
function shapeOf({ product }: Contract): string {
  return JSON.stringify(product, (key, value: unknown) => {
    if (key === 'right' || key === 'name') return undefined;
    if (typeof value === 'number') return Math.sign(value);
    return typeof value === 'string' && /^\d/.test(value) ? 1 : value;
  });
}

/** Contracts that are alike enough to share a recipe. Where nothing is fitted, any products are. */
export function kindsOf(contracts: readonly Contract[], settled: Partial<Recipe>): Contract[][] {
  const isFitted = !settled.construction || settled.preintegration || settled.controlVariate;
  return groupedBy(contracts, (contract) => {
    const { observations, underlyings } = contract;
    return `${underlyings.assets.length} ${observations} ${isFitted ? shapeOf(contract) : ''}`;
  });
}

/** Times that are equal but for rounding give steps that differ by this much. */
const ROUNDING = 1e-11;

/** The number that turns a path of `lead` into one of `other`, if there is one. */
function scaleBetween(lead: Driver, other: Driver): number | undefined {
  const [ours, theirs] = [lead.chain, other.chain];
  if (lead.factors !== other.factors || ours.decay.length !== theirs.decay.length) return undefined;
  const scale = theirs.deviation[0] / ours.deviation[0];
  const isScaled = ours.deviation.every(
    (deviation, j) =>
      ours.decay[j] === theirs.decay[j] &&
      Math.abs(scale * deviation - theirs.deviation[j]) <= ROUNDING * theirs.deviation[j],
  );
  const [a, b] = [lead.correlation, other.correlation];
  const isSame =
    typeof a === 'number' || typeof b === 'number' ? a === b : a.every((x, i) => x === b[i]);
  return isScaled && (lead.factors === 1 || isSame) ? scale : undefined;
}

/** Up to this many factors, correlating a shared path's is cheaper than simulating a path apart. */
const MOST_MIXED = 8;

/**
 * Columns whose outer products add up to the correlation. The first is the factors' sum, which every
 * basket of them loads on alike; the rest are Cholesky's, largest pivot first.
 */
function mixingOf({ factors, correlation }: Driver): number[][] {
  const indexes = Array.from({ length: factors }, (_, i) => i);
  let rest = indexes.map((i) =>
    indexes.map((k) =>
      i === k ? 1 : typeof correlation === 'number' ? correlation : correlation[i * factors + k],
    ),
  );
  const columns: number[][] = [];
  const take = (weights: number[]): void => {
    const covariances = rest.map((row) => dot(row, weights));
    const variance = dot(covariances, weights);
    if (variance <= ROUNDING) return;
    const column = covariances.map((covariance) => covariance / Math.sqrt(variance));
    columns.push(column);
    rest = rest.map((row, i) => row.map((entry, k) => entry - column[i] * column[k]));
  };
  if (dot(rest.flat(), rest.flat().fill(1)) > 1) take(indexes.map(() => 1));
  for (let left = factors - columns.length; left > 0; left--) {
    const pivot = indexes.reduce((best, i) => (rest[i][i] > rest[best][best] ? i : best));
    take(indexes.map((i) => Number(i === pivot)));
  }
  return columns;
}

/**
 * Records a family on one market, and puts it in the first batch whose path it can read.
 * @param mixes Whether that path's factors are to be independent, and each family is to mix its own.
 */
function* enter(
  family: readonly Contract[],
  batches: Batch[],
  desk: Desk,
  mixes: boolean,
): Computation<void> {
  const { valuationDate } = desk.request;
  const terms = {
    model: family[0].underlyings.terms,
    product: bundleOf(family, true),
    valuationDate,
  };
  const own = yield* tradeOf(terms, desk.method.steps);
  // Each product's own warnings were noted when it was read.
  const ofModel = own.warnings.filter((warning) => !desk.notes.has(warning));
  for (const { name } of family) desk.notes.add(ofModel, name);

  const { factors, chain } = own.driver;
  const columns = mixes && factors > 1 && factors <= MOST_MIXED ? mixingOf(own.driver) : undefined;
  const importance = new Float64Array(factors).fill(1);
  const driver = columns ? { chain, factors, correlation: 0, importance } : own.driver;
  let batch = batches.find(({ trade }) => scaleBetween(trade.driver, driver) !== undefined);
  if (!batch) {
    batch = { trade: { ...own, driver }, members: [] };
    batches.push(batch);
  }
  const { path } = batch.trade;
  const scale = scaleBetween(batch.trade.driver, driver) ?? 1;
  const steps = chain.decay.length;
  const rows = path.map(({ row, step }) => {
    if (!columns) return multiply(path[row], scale);
    const weights = columns.map((column) => scale * column[Math.floor(row / steps)]);
    return linear(
      columns.map((_, k) => path[k * steps + step]),
      weights,
    );
  });
  const { payoffs } = yield* own.valuation(plainParameters, rows);
  for (const [i, contract] of family.entries())
    batch.members.push({ contract, payoff: payoffs[i + 1] });
}

/** Hands each batch of a kind to `use`, and lets go of it before it records many more. */
export function* forEachBatch(
  kind: readonly Contract[],
  desk: Desk,
  use: (batch: Batch) => Computation<void>,
): Computation<void> {
  const fitting = Math.floor(MOST_HELD.observations / kind[0].observations);
  const most = Math.max(Math.min(MOST_HELD.contracts, fitting), 1);
  const batches: Batch[] = [];
  const mixes =
    !desk.settled.construction &&
    kind.some(({ underlyings }) => underlyings !== kind[0].underlyings);
  let held = 0;
  for (const family of familiesOf(kind, () => most)) {
    if (held + family.length > most) {
      for (const batch of batches.splice(0)) yield* use(batch);
      held = 0;
    }
    yield* blaming(family[0], enter(family, batches, desk, mixes));
    held += family.length;
  }
  for (const batch of batches) yield* use(batch);
}
