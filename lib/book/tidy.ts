import { invalid } from '../errors.js';
import { childPath, givenTwice, parseJson } from './json-parse.js';
import { READ_LIMITS } from './limits.js';
import { plain } from './numbers.js';
import { fold, type Shape, type Variant } from './shape.js';
import type { Spelling } from './spelling.js';
import { BOOLEANS, FREQUENCIES, isPlaceholder, KEYWORD_SYNONYMS, tenorOf } from './words.js';

/**
 * The fields that may be written in per cent. Others may not: a strike of "100%" would be read as
 * 1, where a desk means a strike at the spot.
 */
const FRACTION =
  /rate|volatility|variance|yield|coupon|correlation|weights|confidence|relative|reversion|prepayment|spread|(?:call|protection)Barrier|(?:local|global)(?:Cap|Floor)/i;
const AMOUNT = /\.(?:times|strikes|spots|psa)\b/;
/** The products whose strike and cap are rates or volatilities. */
const ON_RATES = ['volatility-swap', 'cap', 'swaption'];

function isFraction(path: string, owner: string): boolean {
  if (/^product\.(?:strike|cap)$/.test(path)) return ON_RATES.includes(owner);
  return FRACTION.test(path) && !AMOUNT.test(path);
}

/** Spreadsheets' serial numbers for the years 1954 to 2118. No time in years is so large. */
const SERIAL_DAYS = { from: 20_000, to: 80_000 };

/** Where one of these takes a number or a list, the list has an entry for each asset. */
const MODEL_FIELD = /^model\.\w+$/;

interface Place {
  shape: Shape;
  path: string;
  /** The `type` of the enclosing model or product. */
  owner: string;
  /** The text is an item of a list, or for another reason cannot be a list with commas. */
  single?: boolean;
}

export type Fields = Record<string, unknown>;

export function isRecord(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Respells a request as its schema wants it: keys and keywords in their own case, and text as the
 * number, date, list or curve that its field takes. What it does not recognize it leaves for
 * validation to refuse.
 *
 * @param oneAsset The model is known to have one asset, so a spot of "100,90" is no list of two.
 */
export function tidy(
  request: unknown,
  shape: Shape,
  spelling: Spelling,
  oneAsset = false,
): unknown {
  function any(value: unknown, place: Place): unknown {
    if (typeof value === 'string') return text(value.trim(), place);
    if (Array.isArray(value)) return list(value, place);
    return isRecord(value) ? record(value, place) : value;
  }

  function list(values: unknown[], { shape: { item }, path, owner }: Place): unknown[] {
    if (!item) return values;
    return values.map((value, index) =>
      typeof value === 'number'
        ? value
        : any(value, { shape: item, path: childPath(path, index), owner, single: true }),
    );
  }

  function record(value: Record<string, unknown>, place: Place): unknown {
    const entries = Object.entries(value).map(([key, item]) => ({ key, folded: fold(key), item }));
    const type = entries.find(({ folded }) => folded === 'type')?.item;
    const variant = place.shape.variant(
      type,
      entries.map(({ folded }) => folded),
    );
    if (!variant) return value;
    const owner = variant.type ?? place.owner;
    // Several assets need a correlation.
    const hasOneSpot = !entries.some(({ folded }) => folded === 'correlation');
    const fields = new Map<string, unknown>();
    for (const { key, folded, item } of entries) {
      const field = variant.fields.get(folded);
      const name = field?.name ?? key;
      const path = childPath(place.path, name);
      if (fields.has(name)) throw givenTwice(path);
      const single = hasOneSpot && path === 'model.spot';
      fields.set(name, field ? any(item, { shape: field.shape, path, owner, single }) : item);
    }
    return Object.fromEntries(fields);
  }

  function text(value: string, place: Place): unknown {
    const { shape, path } = place;
    const compound = shape.item !== null || shape.variants.length > 0;
    if (compound && /^[[{]/.test(value)) return any(parseJson(value, 1, path), place);
    const single = value.length <= READ_LIMITS.wordCharacters ? word(value, place) : undefined;
    if (single !== undefined) return single;
    if (!compound || value === '') return value.normalize();
    return items(value, place);
  }

  function word(value: string, { shape, path, owner, single }: Place): unknown {
    const folded = shape.keywords.size > 0 ? fold(value) : '';
    const keyword =
      shape.keywords.get(folded) ?? shape.keywords.get(KEYWORD_SYNONYMS.get(folded) ?? '');
    if (keyword !== undefined) return keyword;
    if (shape.boolean && BOOLEANS.has(plain(value))) return BOOLEANS.get(plain(value));
    if (shape.nullable && (value === '' || isPlaceholder(value))) return null;
    const tenor = tenorOf(value);
    if (tenor && shape.tenor) return tenor;
    const every = tenor ?? (/^[a-z]/i.test(value) ? FREQUENCIES.get(fold(value)) : undefined);
    if (every && path.endsWith('.every')) return every;
    if (every && shape.variants.some(({ fields }) => fields.has('every'))) return { every };
    const date = shape.date ? spelling.date(value, path) : undefined;
    if (date !== undefined) return date;
    if (!shape.number && !shape.date) return undefined;

    const listable = shape.item !== null && !(oneAsset && MODEL_FIELD.test(path));
    const numeral = spelling.number(value, path, listable, single);
    if (!numeral) return undefined;
    if (isFraction(path, owner)) spelling.noteFraction(path, numeral);
    else if (numeral.scaled) throw invalid(path, 'a plain number, not a percentage', value);
    if (shape.date && numeral.value >= SERIAL_DAYS.from && numeral.value <= SERIAL_DAYS.to) {
      return spelling.serialDate(numeral.value, value, path);
    }
    const isListOfOne = shape.count && shape.item && !Number.isInteger(numeral.value);
    return isListOfOne ? undefined : numeral.value;
  }

  /** `a|b` is a list, `a|b;c|d` a list of lists, and `t:v|t:v` a curve or a list of pairs. */
  function items(value: string, place: Place): unknown {
    const { shape, path } = place;
    const separator = value.includes('|') && value.includes(';') ? ';' : /[|;]/;
    const parts = value.replace(/[|;]$/, '').split(separator);
    const pairs = parts.map((part) => part.split(':'));
    const names = pairNames(shape.variants);
    if (names && separator !== ';' && pairs.every((pair) => pair.length === 2)) {
      const isCurve = [...names.values()].every((field) => field.shape.item);
      if (isCurve || pairs.length === 1) {
        const fields = [...names.values()].map(({ name }, side) => [
          name,
          isCurve ? pairs.map((pair) => pair[side]) : pairs[0][side],
        ]);
        return record(Object.fromEntries(fields), place);
      }
    }
    if (!shape.item) return value;
    if (shape.item.keywords.size > 0) return list(value.split(/[|;,]/), place);
    // Each row of cash dividends is a list, even a row of one.
    if (separator === ';' && shape.item.item?.variants.length) {
      return list(parts, place).map((row) => (row === '' ? [] : [row].flat()));
    }
    if (parts.length > 1 || parts[0] !== value) return list(parts, place);
    if (shape.item.text) return list(path === 'sensitivities' ? value.split(',') : parts, place);
    // Called for its refusal of an ambiguous "100,110", which would otherwise become [100110].
    if (shape.item.number && value.length <= READ_LIMITS.wordCharacters)
      spelling.number(value, path, true);
    // Stray text is reported against the field, not against the first item of a list.
    const only = text(value, { ...place, shape: shape.item, path });
    const isTime = tenorOf(value) !== undefined || spelling.date(value, path) !== undefined;
    return only === value && !isTime ? value : [only];
  }

  return any(request, { shape, path: '', owner: '' });
}

/** The two fields of an object that can be written `first:second`. */
function pairNames(variants: Variant[]): Variant['fields'] | undefined {
  return variants.find(({ type, fields }) => type === undefined && fields.size === 2)?.fields;
}
