/** A market as one model, whose `assets` have names. */
import { checkLimit, fieldError, invalid, quote } from '../errors.js';
import { isPerAsset } from '../portfolio/assets.js';
import { MODEL } from './kinds.js';
import { READ_LIMITS } from './limits.js';
import { type Asset, BookMarket, keyOf } from './market.js';
import { fold } from './shape.js';
import { type Fields, isRecord } from './tidy.js';

/** Values are checked with each trade, which may complete the model. Names are checked once, here. */
export function checkFields(market: unknown): { model: Fields; valuationDate?: unknown } {
  if (!isRecord(market) || !isRecord(market.model)) {
    throw invalid('', 'a model, or { valuationDate, model }', market);
  }
  const { model, valuationDate, ...others } = market;
  const variant = MODEL.variant(model.type);
  if (!variant) {
    const types = MODEL.variants.map(({ type }) => type).join(', ');
    throw invalid('model.type', `one of ${types}`, model.type);
  }
  const fields = [...variant.fields.values()].map(({ name }) => name);
  const [stray] = Object.keys(others);
  const unknown = Object.keys(model).find((name) => ![...fields, 'assets'].includes(name));
  if (stray === undefined && unknown === undefined) return { model, valuationDate };
  const expected = `one of the fields ${stray === undefined ? fields.join(', ') : 'valuationDate, model'}`;
  throw fieldError(
    'unknown-field',
    '',
    expected,
    `the unknown field ${quote(stray ?? unknown ?? '')}`,
  );
}

/** Splits a model whose `assets` have names into a model for each. */
function assetsOf(
  { assets: names, correlation, ...model }: Fields,
  valuationDate: unknown,
): Asset[] {
  if (!Array.isArray(names) || !names.every((name) => typeof name === 'string')) {
    throw invalid('model.assets', 'an array of names', names);
  }
  checkLimit('model.assets', names.length, READ_LIMITS.marketAssets, 'names');
  const entry = (values: unknown, i: number, path: string): unknown => {
    if (Array.isArray(values) && values.length === names.length) return values[i];
    throw invalid(path, `${names.length} entries, one for each asset`, values);
  };
  if (names.length > 1) entry(model.spot, 0, 'model.spot');
  return names.map((name, i) => {
    const own = Object.entries(model).map(([field, value]) => [
      field,
      isPerAsset(field, value) ? entry(value, i, `model.${field}`) : value,
    ]);
    const correlations = new Map<string, unknown>();
    if (Array.isArray(correlation)) {
      const row = entry(correlation, i, 'model.correlation');
      const path = `model.correlation[${i}]`;
      for (const [k, other] of names.entries()) correlations.set(keyOf(other), entry(row, k, path));
      checkDiagonal(name, correlations);
    } else own.push(['correlation', correlation]);
    return { name, model: Object.fromEntries(own), valuationDate, correlations };
  });
}

export function checkDiagonal(name: string, correlations: Asset['correlations']): void {
  const own = correlations.get(keyOf(name)) ?? 1;
  if (own !== 1) throw invalid('model.correlation', `1 for ${quote(name)} with itself`, own);
}

/** @param given A model, or `{ valuationDate, model }`. */
export function marketFromModel(given: unknown, respell: (market: unknown) => unknown): BookMarket {
  const isBare = isRecord(given) && Object.keys(given).some((name) => fold(name) === 'type');
  const { model, valuationDate } = checkFields(respell(isBare ? { model: given } : given));
  if (model.assets === undefined) return new BookMarket([], valuationDate, model);
  const assets = assetsOf(model, valuationDate);
  return new BookMarket(assets, valuationDate, assets.length === 1 ? model : undefined);
}
