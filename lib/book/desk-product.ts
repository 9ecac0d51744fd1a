/** A row's product, where a desk describes it otherwise than a request does. */
import { describe, fieldError, invalid } from '../errors.js';
import { PRODUCT } from './kinds.js';
import { fold } from './shape.js';
import { type Fields, isRecord } from './tidy.js';

/** Takes off a column that says "European" or "American", which must agree with the product. */
function withoutStyle(product: Fields, type: string): Fields {
  const field = ['exercise', 'style'].find((name) => {
    const cell = product[name];
    return typeof cell === 'string' && /^(?:european|american|bermudan)$/.test(fold(cell));
  });
  if (field === undefined) return type === 'vanilla' ? { ...product, type: 'european' } : product;
  const { [field]: cell, ...rest } = product;
  const style = fold(String(cell));
  if (type === 'vanilla') return { ...rest, type: style };
  const own = type === 'american' || type === 'bermudan' ? type : 'european';
  if (style !== own) throw invalid(`product.${field}`, `${own}, the style of this product`, cell);
  return rest;
}

function renamed(product: unknown): Fields {
  if (!isRecord(product) || typeof product.type !== 'string') {
    const received =
      'an empty cell (a row of totals is no trade, and units go right under the header)';
    throw fieldError('missing-field', 'product.type', 'a product', received);
  }
  const type = fold(product.type);
  const terms = withoutStyle(product, type);
  if (type === 'spread') return { weights: [1, -1], ...terms, type: 'basket' };
  const { fixings, ...others } = terms;
  const isWatched = type === 'lookback' && fixings !== undefined && terms.monitoring === undefined;
  return isWatched ? { ...others, monitoring: fixings } : terms;
}

export function deskProduct(given: unknown): Fields {
  const product = renamed(given);
  const { type, fields } = PRODUCT.variant(product.type) ?? {};
  const stray = fields && Object.keys(product).find((name) => !fields.has(fold(name)));
  if (stray === undefined) return product;
  const expected = `an empty cell, since the product ${type} has no such field`;
  throw fieldError('unknown-field', `product.${stray}`, expected, describe(product[stray]));
}
