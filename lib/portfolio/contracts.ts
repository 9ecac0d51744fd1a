/** Reads a portfolio's trades, and finds those that are the same, or that observe the same things. */
import type { Computation } from '../core/computation.js';
import { checkLimit, fieldError, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { Calendar } from '../math/time.js';
import { type ModelTerms, modelOf } from '../models/index.js';
import type { Model } from '../models/model.js';
import { join } from '../pricing/trade.js';
import type { BundleTerms } from '../products/bundle.js';
import { type ProductTerms, productOf } from '../products/index.js';
import { Market, type Observation } from '../program/market.js';
import { positionsOf, restricted, valuesIn } from './assets.js';
import { blamed, type Notes, type Subject, tradeSubject } from './blame.js';
import { groupedBy } from './grouped.js';
import type { TradeEntry, ValidPortfolio } from './request.js';

/** Some of the portfolio's assets, and their model. */
export interface Underlyings {
  /** Their positions in the portfolio's model. */
  assets: readonly number[];
  terms: ModelTerms;
  model: Model;
}

/** All the trades with the same product on the same assets. The subject is the first of them. */
export interface Contract extends Subject {
  product: ProductTerms;
  underlyings: Underlyings;
  /** Of all its trades together. */
  quantity: number;
  /** How many things it observes, and a hash of them. */
  observations: number;
  digest: number;
  /** Whether it has early exercise, whose policy needs paths of its own. */
  hasRights: boolean;
}

/** A collision costs only time: contracts that are recorded together get the union of their times. */
function digestOf(observations: readonly Observation[]): number {
  let hash = 0;
  for (const { kind, time, asset } of observations)
    hash = Math.imul(hash ^ (hash >>> 15) ^ (time * 2 ** 23), 0x9e3779b1) + asset + kind.length;
  return hash;
}

/** Makes contracts of trades, with one model for each list of assets. */
export class Ledger {
  readonly whole: Underlyings;
  readonly contracts = new Map<string, Contract>();
  private readonly parts = new Map<string, Underlyings>();
  private values = 0;

  constructor(
    private readonly request: ValidPortfolio,
    private readonly notes: Notes,
  ) {
    const model = modelOf(request.model, new Calendar(request.valuationDate));
    this.whole = { assets: model.spots.map((_, asset) => asset), terms: request.model, model };
    this.parts.set(this.whole.assets.join(), this.whole);
  }

  underlyingsOf(assets: readonly number[]): Underlyings {
    const key = assets.join();
    let found = this.parts.get(key);
    if (!found) {
      const terms = restricted(this.whole.terms, assets);
      this.values += valuesIn(terms);
      checkLimit(
        'underlyings',
        this.values,
        LIMITS.modelValues,
        "values in all the trades' models",
      );
      found = { assets, terms, model: modelOf(terms, this.whole.model.calendar) };
      this.parts.set(key, found);
    }
    return found;
  }

  private record(product: ProductTerms, underlyings: Underlyings, subject: Subject): Contract {
    const { assets, terms, model } = underlyings;
    if (productOf(product).underlying === 'asset' && assets.length > 1) {
      const expected = `one asset for the product ${product.type}`;
      throw fieldError('invalid-value', 'underlyings', expected, `${assets.length}`);
    }
    if ('marketPrice' in product && product.marketPrice !== undefined) {
      const expected = 'a spread instead, which price finds from a market price';
      throw fieldError('unsupported', 'product.marketPrice', expected, `${product.marketPrice}`);
    }
    const market = new Market(model);
    const { rights } = join({ model: terms, product }, model).product.payoff(product, market);
    this.notes.add(market.warnings, subject.name);
    const { observations } = market;
    const digest = digestOf(observations);
    return {
      ...subject,
      product,
      underlyings,
      quantity: 0,
      observations: observations.length,
      digest,
      hasRights: rights !== undefined,
    };
  }

  private enter(
    { product, underlyings: named, quantity = 1 }: TradeEntry,
    subject: Subject,
  ): Contract {
    const { terms, assets: all } = this.whole;
    const underlyings = named
      ? this.underlyingsOf(positionsOf(named, terms, all.length))
      : this.whole;
    const key = `${underlyings === this.whole ? '' : underlyings.assets} ${JSON.stringify(product)}`;
    const contract = this.contracts.get(key) ?? this.record(product, underlyings, subject);
    this.contracts.set(key, contract);
    contract.quantity += quantity;
    return contract;
  }

  /** Each trade's contract. Every payoff is recorded, so that a bad trade is found before any is priced. */
  *read(): Computation<Contract[]> {
    const ids = new Set<string>();
    const entered: Contract[] = [];
    for (const [index, trade] of this.request.trades.entries()) {
      const { id } = trade;
      const subject = tradeSubject(index, id);
      try {
        if (id !== undefined && ids.size === ids.add(`${id}`).size)
          throw invalid('id', 'an id that no other trade has', id);
        entered.push(this.enter(trade, subject));
      } catch (error) {
        throw blamed(error, subject);
      }
      yield;
    }
    return entered;
  }
}

/**
 * Contracts that observe the same things of the same assets, in groups of no more than `most`. One with
 * early exercise is a group of its own.
 */
export function familiesOf(
  contracts: readonly Contract[],
  most: (first: Contract) => number,
): Contract[][] {
  return groupedBy(contracts, ({ underlyings }) => underlyings)
    .flatMap((group) => groupedBy(group, (one) => (one.hasRights ? one : one.digest)))
    .flatMap((family) => {
      const count = Math.ceil(family.length / most(family[0]));
      const size = Math.ceil(family.length / count);
      return Array.from({ length: count }, (_, k) => family.slice(k * size, (k + 1) * size));
    })
    .filter((family) => family.length > 0);
}

export function bundleOf(contracts: readonly Contract[], apart = false): BundleTerms {
  const parts = contracts.map(({ product: terms, quantity }) => ({
    product: productOf(terms),
    terms,
    quantity,
  }));
  return { type: 'bundle', parts, apart };
}
