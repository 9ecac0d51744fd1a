/** One market for all the trades of a book, from which each takes the assets that it names. */
import { checkLimit, fieldError, invalid, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import { MODEL } from './kinds.js';
import { plain } from './numbers.js';
import { fold } from './shape.js';
import type { Fields } from './tidy.js';

export interface Asset {
  name: string;
  /** The model of this asset alone, or part of one. */
  model: Fields;
  valuationDate?: unknown;
  /** With other assets, by `keyOf` their names. */
  correlations: Map<string, unknown>;
}

/** What a trade takes from the market. */
export interface Quotes {
  model: Fields;
  valuationDate?: unknown;
  /** Why the model lacks a field, by the field's name. The trade may give it instead. */
  gaps: Map<string, Error>;
}

/** Defaults for an asset that leaves out a field which another asset gives. */
const NONE: Fields = { dividendYield: 0, dividends: [] };
/** The fields that are not one for each asset. */
const SHARED = ['type', 'rate'];
const NAMES_SHOWN = 8;

export const keyOf = (name: string): string => plain(name.normalize());

const same = (a: unknown, b: unknown): boolean =>
  a === b || JSON.stringify(a) === JSON.stringify(b);

function refusal(path: string, expected: string, received: string): Error {
  return fieldError('invalid-value', path, expected, received);
}

function correlationOf(assets: Asset[], gaps: Quotes['gaps']): unknown {
  const between = (a: Asset, b: Asset): unknown => {
    const named = [a.correlations.get(keyOf(b.name)), b.correlations.get(keyOf(a.name))];
    const general = [a.model.correlation, b.model.correlation];
    const [first, second = first] = (named.some((x) => x !== undefined) ? named : general).filter(
      (value) => value !== undefined,
    );
    if ((first === undefined || first !== second) && !gaps.has('correlation')) {
      const expected = `one correlation of ${quote(a.name)} with ${quote(b.name)} in the market`;
      const received = first === undefined ? 'none' : `${first} and ${second}`;
      gaps.set('correlation', refusal('model.correlation', expected, received));
    }
    return first;
  };
  const matrix = assets.map((a) => assets.map((b) => (a === b ? 1 : between(a, b))));
  const common = matrix[0][1];
  const isFlat = matrix.every((row, i) => row.every((value, k) => i === k || value === common));
  return isFlat ? common : matrix;
}

/** The model of several assets, in the order given. */
function join(assets: Asset[]): Quotes {
  const gaps: Quotes['gaps'] = new Map();
  const model = new Map<string, unknown>([['correlation', correlationOf(assets, gaps)]]);
  const disagreement = (path: string, values: unknown[]): Error | undefined => {
    const other = assets[values.findIndex((value) => !same(value, values[0]))];
    if (!other) return undefined;
    const received = `one for ${quote(assets[0].name)} and another for ${quote(other.name)}`;
    return refusal(path, 'the same for all of the underlyings', received);
  };
  for (const field of new Set(assets.flatMap((asset) => Object.keys(asset.model)))) {
    if (field === 'correlation') continue;
    const values = assets.map((asset) => asset.model[field] ?? NONE[field]);
    const lacking = assets[values.indexOf(undefined)];
    const path = `model.${field}`;
    const gap = lacking
      ? refusal(path, `one for ${quote(lacking.name)} in the market`, 'nothing')
      : SHARED.includes(field) && disagreement(path, values);
    if (gap) gaps.set(field, gap);
    else model.set(field, SHARED.includes(field) ? values[0] : values);
  }
  const dates = assets.map(({ valuationDate }) => valuationDate);
  const fatal = gaps.get('type') ?? disagreement('valuationDate', dates);
  if (fatal) throw fatal;
  return { model: Object.fromEntries(model), valuationDate: dates[0], gaps };
}

export class BookMarket {
  private readonly assets = new Map<string, Asset>();

  /** @param whole The model for a trade that names no underlying, if the market has only one. */
  constructor(
    assets: Asset[],
    private readonly valuationDate: unknown,
    private readonly whole?: Fields,
  ) {
    for (const asset of assets) {
      if (this.assets.has(keyOf(asset.name))) throw invalid('', 'each underlying once', asset.name);
      this.assets.set(keyOf(asset.name), asset);
    }
  }

  /** @param own The fields that the trade gives its model. */
  quotesFor(underlyings: string[] | undefined, own: Fields): Quotes {
    const { valuationDate, whole } = this;
    const alone: Quotes = { model: {}, valuationDate, gaps: new Map() };
    if (underlyings && this.assets.size > 0) return this.select(underlyings);
    const hasSpot = Object.keys(own).some((name) => fold(name) === 'spot');
    const variant = MODEL.variant(own.type);
    if (whole && underlyings && whole.spot !== undefined) {
      const expected = 'no names, since the market gives its model no `assets`';
      throw invalid('underlyings', expected, underlyings.join('|'));
    }
    if (whole && !hasSpot && (!variant || variant.type === whole.type)) {
      return { ...alone, model: whole };
    }
    if (hasSpot || variant?.fields.has('spot') === false) return alone;
    throw fieldError('missing-field', 'underlyings', this.choices(), 'nothing');
  }

  private select(names: string[]): Quotes {
    checkLimit('underlyings', names.length, LIMITS.assets, 'names');
    // A name may itself have commas in it.
    const listed = names.flatMap((name) => (this.assets.has(keyOf(name)) ? name : name.split(',')));
    checkLimit('underlyings', listed.length, LIMITS.assets, 'names');
    const assets = listed.map((name) => {
      const asset = this.assets.get(keyOf(name));
      if (!asset) throw invalid('underlyings', this.choices(), name);
      return asset;
    });
    const twin = assets.find((asset, i) => assets.indexOf(asset) < i);
    if (twin) throw invalid('underlyings', 'each name once', twin.name);
    const [{ model: first, valuationDate }] = assets;
    const { correlation: _, ...single } = first;
    const quotes =
      assets.length > 1 ? join(assets) : { model: single, valuationDate, gaps: new Map() };
    if (MODEL.variant(first.type)?.fields.has('assets')) {
      quotes.model.assets = assets.map(({ name }) => name);
    }
    return quotes;
  }

  private choices(): string {
    const names = [...this.assets.values()].slice(0, NAMES_SHOWN).map(({ name }) => quote(name));
    const more = this.assets.size > NAMES_SHOWN ? ', …' : '';
    return `names from the market (${names.join(', ')}${more})`;
  }
}

/** A trade's request, with what its model leaves out taken from the market. */
export function withQuotes(request: Fields, own: Fields, quotes: Quotes): Fields {
  const { valuationDate = quotes.valuationDate } = request;
  if (quotes.valuationDate !== undefined && valuationDate !== quotes.valuationDate) {
    throw invalid('valuationDate', `the market's, ${quotes.valuationDate}`, valuationDate);
  }
  for (const [field, gap] of quotes.gaps) if (own[field] === undefined) throw gap;
  // A trade that names another model takes only the fields which that model has.
  const fields = own.type === quotes.model.type ? undefined : MODEL.variant(own.type)?.fields;
  const taken = Object.entries(quotes.model).filter(([name]) => fields?.has(fold(name)) ?? true);
  const model = { ...Object.fromEntries(taken), ...own };
  return { ...request, model, ...(valuationDate !== undefined && { valuationDate }) };
}
