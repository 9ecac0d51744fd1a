/** Adds up the Greeks and sensitivities of trades on some of the assets, as those of the portfolio's own model. */
import type { Computation } from '../core/computation.js';
import type { Estimate } from '../math/statistics.js';
import { type Pricing, pricingOf } from '../pricing/price.js';
import type { Greek, PricingTerms } from '../pricing/request.js';
import type { PriceResult } from '../pricing/result.js';
import { renumbered } from './assets.js';
import { bundleOf, type Ledger, type Underlyings } from './contracts.js';
import type { Desk } from './desk.js';
import { Tally } from './tally.js';

type Asked = Pick<PricingTerms, 'greeks' | 'sensitivities'>;

export class Risk {
  private readonly greeks = new Map<Greek, Tally[]>();
  private readonly sensitivities = new Map<string, Tally>();
  private readonly paths = new Map<Underlyings, Map<string, Tally>>();
  /** Where each asset's vegas start, and where the last one's end. */
  private vegas = [0];

  constructor(
    private readonly desk: Desk,
    private readonly ledger: Ledger,
  ) {}

  get isWanted(): boolean {
    return this.greeks.size + this.sensitivities.size > 0;
  }

  /**
   * Prices an empty bundle. Its result lists every Greek and sensitivity that the model has, and a
   * request that `price` would refuse fails here.
   */
  private *ofNothing({ terms }: Underlyings, asked: Asked): Computation<PriceResult> {
    const { valuationDate } = this.desk.request;
    const request = { model: terms, product: bundleOf([]), valuationDate, ...asked };
    return (yield* pricingOf(request, this.desk.backend)).result;
  }

  *layOut(): Computation<void> {
    const { whole } = this.ledger;
    const { greeks = [], sensitivities } = this.desk.request;
    if (greeks.length === 0 && !sensitivities) return;
    const empty = yield* this.ofNothing(whole, { greeks, sensitivities });
    for (const path of Object.keys(empty.sensitivities ?? {}))
      this.sensitivities.set(path, new Tally());
    for (const [greek, figures] of Object.entries(empty.greeks ?? {}))
      this.greeks.set(
        greek as Greek,
        figures.map(() => new Tally()),
      );
    for (const asset of greeks.includes('vega') ? whole.assets : []) {
      const own = yield* this.ofNothing(this.ledger.underlyingsOf([asset]), { greeks: ['vega'] });
      this.vegas.push(this.vegas[asset] + (own.greeks?.vega?.length ?? 0));
    }
  }

  /** The sensitivities that a trade on these assets adds to, by their paths in its own model. */
  private pathsIn(underlyings: Underlyings): Map<string, Tally> {
    const { assets, terms } = underlyings;
    let found = this.paths.get(underlyings);
    if (found) return found;
    found = new Map();
    for (const [path, tally] of this.sensitivities) {
      const own = renumbered(path, terms, (asset) => assets.indexOf(asset));
      if (own && (assets.length > 1 || own !== 'model.correlation')) found.set(own, tally);
    }
    this.paths.set(underlyings, found);
    return found;
  }

  /** What to ask of a trade on these assets. */
  askedOf(underlyings: Underlyings): Asked {
    const isLone = underlyings.assets.length === 1;
    const greeks = [...this.greeks.keys()].filter((greek) => greek !== 'crossGamma' || !isLone);
    return { greeks, sensitivities: [...this.pathsIn(underlyings).keys()] };
  }

  /** Where each of a trade's figures belongs among the portfolio's. */
  private placesOf(greek: Greek, underlyings: Underlyings): readonly number[] {
    const { assets } = underlyings;
    const all = [...(this.greeks.get(greek) as Tally[]).keys()];
    if (underlyings === this.ledger.whole) return all;
    switch (greek) {
      case 'delta':
      case 'gamma':
        return assets;
      case 'vega':
        return assets.flatMap((asset) => all.slice(this.vegas[asset], this.vegas[asset + 1]));
      case 'rho':
      case 'theta':
        return all;
      case 'crossGamma': {
        const count = this.ledger.whole.assets.length;
        const placeOf = (low: number, high: number): number =>
          low * count - (low * (low + 1)) / 2 + high - low - 1;
        return assets.flatMap((one, i) =>
          assets.slice(i + 1).map((other) => placeOf(Math.min(one, other), Math.max(one, other))),
        );
      }
    }
  }

  add({ estimator, done }: Pricing, underlyings: Underlyings, weight: number): void {
    for (const [greek, tallies] of this.greeks) {
      const places = this.placesOf(greek, underlyings);
      const figures = estimator.greekFigures.filter((figure) => figure.greek === greek);
      for (const [i, figure] of figures.entries())
        tallies[places[i]].add(done.reader.read(figure, done.sums), weight);
    }
    const paths = this.pathsIn(underlyings);
    for (const figure of estimator.greekFigures)
      paths.get(figure.key)?.add(done.reader.read(figure, done.sums), weight);
  }

  results(): Pick<PriceResult, 'greeks' | 'sensitivities'> {
    const estimate = (tally: Tally): Estimate => tally.estimate(this.desk.sampling);
    const greeks = [...this.greeks].map(([greek, tallies]) => [greek, tallies.map(estimate)]);
    const sensitivities = [...this.sensitivities].map(([path, tally]) => [path, estimate(tally)]);
    return {
      ...(greeks.length > 0 && { greeks: Object.fromEntries(greeks) }),
      ...(sensitivities.length > 0 && { sensitivities: Object.fromEntries(sensitivities) }),
    };
  }
}
