/** From an entry of a book to its trade: a request, and the position held in it. */
import { checkLimit, fieldError, invalid, QuasipathError, type Warning } from '../errors.js';
import { DEFAULT_MODEL } from './columns.js';
import { deskProduct } from './desk-product.js';
import { attempt } from './faults.js';
import { givenTwice, parseJson } from './json-parse.js';
import { ON_ONE_ASSET, REQUEST, TRADE_FIELDS } from './kinds.js';
import { READ_LIMITS } from './limits.js';
import { type BookMarket, withQuotes } from './market.js';
import { fold } from './shape.js';
import type { Spelling } from './spelling.js';
import type { Entry } from './table.js';
import { type Fields, isRecord, tidy } from './tidy.js';
import type { Trade, TradeLabel } from './types.js';
import { SIDES } from './words.js';

export interface TradeContext {
  market?: BookMarket;
  keepColumns?: readonly string[];
  /** Without it, the fields are a program's and are taken as they are. */
  spelling?: Spelling;
}

function readName(path: string, name: unknown): string | null {
  if (name === undefined || name === null) return null;
  if (Number.isSafeInteger(name)) return String(name);
  if (typeof name !== 'string') throw invalid(path, 'text, or a whole number below 2^53', name);
  checkLimit(path, name.length, READ_LIMITS.idCharacters, 'characters');
  return name.trim().normalize() || null;
}

/** The value of a field in any spelling. */
function lookUp(fields: Fields, name: string): [key: string, value: unknown] {
  const folded = fold(name);
  const [key = name, twin] = Object.keys(fields).filter((other) => fold(other) === folded);
  if (twin !== undefined) throw givenTwice(name);
  return [key, Object.hasOwn(fields, key) ? fields[key] : undefined];
}

function take(fields: Fields, name: string): unknown {
  const [key, value] = lookUp(fields, name);
  delete fields[key];
  return value;
}

function readUnderlyings(given: unknown): string[] | undefined {
  if (given === undefined || given === null) return undefined;
  let names: unknown = given;
  if (typeof given === 'string') {
    names = /^\s*\[/.test(given) ? parseJson(given, 1, 'underlyings') : given.split(/[|;]/);
  }
  const read = [names].flat().flatMap((name) => readName('underlyings', name) ?? []);
  return read.length > 0 ? read : undefined;
}

/** Negative for a position that is sold. */
function readQuantity(given: unknown, side: unknown, spelling?: Spelling): number | undefined {
  if (given === undefined && side === undefined) return undefined;
  const isWord = typeof given === 'string' && given.length <= READ_LIMITS.wordCharacters;
  const numeral = isWord ? spelling?.number(given.trim(), 'quantity', false) : undefined;
  const quantity = numeral?.scaled === false ? numeral.value : given === undefined ? 1 : given;
  if (typeof quantity !== 'number' || !Number.isFinite(quantity)) {
    throw invalid('quantity', 'a finite number', given);
  }
  if (side === undefined) return quantity;
  const sign = typeof side === 'string' ? SIDES.get(fold(side)) : undefined;
  if (sign === undefined) throw invalid('side', 'buy or sell', side);
  if (sign > 0 && quantity < 0) throw invalid('quantity', 'a positive number for a buy', given);
  return sign * Math.abs(quantity);
}

function weightWarnings({ product }: Fields): Warning[] {
  const weights = isRecord(product) && Array.isArray(product.weights) ? product.weights : [];
  const sum = weights.reduce((total, weight) => total + Number(weight), 0);
  if (!(Math.abs(sum - 100) <= 0.5)) return [];
  const message =
    `product.weights sum to ${Number(sum.toPrecision(12))}, and are priced as numbers of units; ` +
    `write ${weights[0]}% and so on if they are shares`;
  return [{ code: 'implausible-input', message }];
}

/** Without a market, `underlyings` select nothing, and so must not seem to. */
function checkNames(request: Fields, underlyings: string[] | undefined): Fields {
  const assets = isRecord(request.model) ? request.model.assets : undefined;
  if (!underlyings || !Array.isArray(assets) || String(assets) === String(underlyings))
    return request;
  const expected = 'the same as model.assets, since only a market has assets to choose from';
  throw invalid('underlyings', expected, underlyings.join('|'));
}

function takesOneAsset({ product }: Fields): boolean {
  return isRecord(product) && ON_ONE_ASSET.has(fold(String(product.type)));
}

function requestOf(
  fields: Fields,
  underlyings: string[] | undefined,
  isRow: boolean,
  { market, spelling }: TradeContext,
): Fields {
  const respell = (request: Fields): Fields =>
    spelling
      ? (tidy(request, REQUEST, spelling, isRow && takesOneAsset(request)) as Fields)
      : request;
  if (!isRow && !market) return checkNames(respell(fields), underlyings);
  if (isRow) fields.product = deskProduct(fields.product);
  const given = take(fields, 'model') ?? {};
  if (!isRecord(given)) throw invalid('model', 'an object', given);
  const model = { ...given };
  const type = take(model, 'type');
  const quotes = market?.quotesFor(underlyings, { ...model, type });
  const request = respell({
    model: { type: type ?? quotes?.model.type ?? DEFAULT_MODEL, ...model },
    ...fields,
  });
  return quotes
    ? withQuotes(request, request.model as Fields, quotes)
    : checkNames(request, underlyings);
}

function keptOf(fields: Fields, names: readonly string[]): [string, string][] {
  return names.map((name) => {
    const [key, value = null] = lookUp(fields, name);
    const isRead = [...TRADE_FIELDS].some((field) => field === fold(name));
    if (!isRead && !REQUEST.variant(undefined)?.fields.has(fold(name))) delete fields[key];
    return [name, typeof value === 'object' && value ? JSON.stringify(value) : String(value ?? '')];
  });
}

/** A table's column may have the name of a field by chance, and mean something else. */
function withWayOut(error: QuasipathError): QuasipathError {
  const { code, path, message } = error;
  if (code !== 'unknown-field' && path !== 'quantity' && path !== 'side') return error;
  const advice = 'if that column means something else, name it in --ignore-columns';
  return new QuasipathError(code, path, `${message}; ${advice}`);
}

export function toTrade(
  { line, id, fields: given, row }: Entry,
  context: TradeContext = {},
): Trade {
  const { keepColumns = [], spelling } = context;
  const label: TradeLabel = { id: null, line };
  const request = attempt(() => {
    const fields = isRecord(given) && !(given instanceof QuasipathError) ? { ...given } : undefined;
    if (keepColumns.length > 0) {
      label.kept = Object.fromEntries(row?.kept ?? keptOf(fields ?? {}, keepColumns));
    }
    label.id = readName('id', id);
    if (!fields) return given;
    label.id = readName('id', take(fields, 'id'));
    const position = { quantity: take(fields, 'quantity'), side: take(fields, 'side') };
    const currency = readName('currency', take(fields, 'currency'));
    const underlyings = readUnderlyings(take(fields, 'underlyings'));
    const quantity = readQuantity(position.quantity, position.side, spelling);
    if (quantity !== undefined) label.quantity = quantity;
    if (currency !== null) label.currency = currency.toUpperCase();
    const read = requestOf(fields, underlyings, row !== undefined, context);
    // A signed quantity needs no side, and a column of sides may be headed "position".
    if (row?.filled.includes('side') && position.side === undefined && !(Number(quantity) < 0)) {
      throw fieldError('missing-field', 'side', 'buy or sell', 'an empty cell');
    }
    const hasOwn = row?.filled.includes('side') ? position.quantity : quantity;
    if (row?.filled.includes('quantity') && hasOwn === undefined) {
      throw fieldError('missing-field', 'quantity', 'a number', 'an empty cell');
    }
    return read;
  });
  if (request instanceof QuasipathError) {
    return { ...label, error: row ? withWayOut(request) : request };
  }
  const warnings =
    spelling && isRecord(request) ? [...spelling.warnings(), ...weightWarnings(request)] : [];
  return { ...label, request, ...(warnings.length > 0 && { warnings }) };
}
