/** A market as a table with a row for each underlying, or as a model in JSON. */
import { checkLimit, fieldError, invalid, QuasipathError, quote } from '../errors.js';
import { DEFAULT_MODEL } from './columns.js';
import { contentOf, readEach } from './entries.js';
import { attempt, fileError, tooLong, warn } from './faults.js';
import { parseJson } from './json-parse.js';
import { MARKET, MODEL, marketKind } from './kinds.js';
import { READ_LIMITS } from './limits.js';
import { type Asset, BookMarket, keyOf } from './market.js';
import { fold } from './shape.js';
import { Spelling } from './spelling.js';
import { type Entry, readTable, type Table, type TableKind, TOTAL, unmistakable } from './table.js';
import { isRecord, tidy } from './tidy.js';
import type { ByteSource, ReadOptions, Row } from './types.js';
import { isPlaceholder } from './words.js';
import { openFile, type Workbook } from './workbook.js';

type Fields = Record<string, unknown>;

function placed(where: string, error: unknown): unknown {
  if (!(error instanceof QuasipathError)) return error;
  return new QuasipathError(error.code, error.path, `${where}: ${error.message}`);
}

/** Values are checked with each trade, which may complete the model. Names are checked once, here. */
function checkFields(market: unknown): { model: Fields; valuationDate?: unknown } {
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
  const isEach = (field: string, value: unknown): boolean =>
    Array.isArray(value) && (field !== 'dividends' || Array.isArray(value[0]));
  if (names.length > 1) entry(model.spot, 0, 'model.spot');
  return names.map((name, i) => {
    const own = Object.entries(model).map(([field, value]) => [
      field,
      isEach(field, value) ? entry(value, i, `model.${field}`) : value,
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

function checkDiagonal(name: string, correlations: Asset['correlations']): void {
  const own = correlations.get(keyOf(name)) ?? 1;
  if (own !== 1) throw invalid('model.correlation', `1 for ${quote(name)} with itself`, own);
}

/** @param given A model, or `{ valuationDate, model }`. */
function fromModel(given: unknown, respell: (market: unknown) => unknown): BookMarket {
  const isBare = isRecord(given) && Object.keys(given).some((name) => fold(name) === 'type');
  const { model, valuationDate } = checkFields(respell(isBare ? { model: given } : given));
  if (model.assets === undefined) return new BookMarket([], valuationDate, model);
  const assets = assetsOf(model, valuationDate);
  return new BookMarket(assets, valuationDate, assets.length === 1 ? model : undefined);
}

async function fromJson(pieces: AsyncIterable<string>, options: ReadOptions): Promise<BookMarket> {
  let text = '';
  for await (const piece of pieces) {
    text += piece;
    if (text.length > READ_LIMITS.requestCharacters) {
      throw tooLong('the file', READ_LIMITS.requestCharacters);
    }
  }
  return fromModel(parseJson(text), (market) => {
    const spelling = new Spelling(market, options, { usualMark: 'point' });
    const tidied = tidy(market, MARKET, spelling);
    for (const warning of spelling.warnings()) warn(options, warning);
    return tidied;
  });
}

function readCorrelation(cell: string, path: string, spelling: Spelling): number {
  const value = spelling.number(cell, path, false)?.value;
  if (value !== undefined && Math.abs(value) <= 1) return value;
  throw invalid(path, 'a number from -1 to 1', cell);
}

async function fromTable(table: Table, kind: TableKind, options: ReadOptions): Promise<BookMarket> {
  const rows = new Map<number, Row>();
  let size = 0;
  for await (const row of table.rows) {
    size += row.cells.join().length;
    if (size > READ_LIMITS.requestCharacters)
      throw tooLong('the file', READ_LIMITS.requestCharacters);
    if (row.fault && row.cells.length === 0) throw placed(`line ${row.line}`, row.fault);
    if (row.cells.some(Boolean)) rows.set(row.line, row);
    checkLimit('', rows.size, READ_LIMITS.marketAssets, 'underlyings');
  }
  // A column that is named after an underlying holds correlations with it.
  const key = table.names.findIndex((name) => String(kind.known.find(name)) === 'underlyings');
  const names = new Set([...rows.values()].map(({ cells }) => keyOf(cells[key] ?? '')));
  const matrix = table.names.flatMap((name, index) =>
    name !== '' && names.has(keyOf(name)) && !kind.known.find(name) ? [{ name, index }] : [],
  );
  const ignoreColumns = [...(options.ignoreColumns ?? []), ...matrix.map(({ name }) => name)];
  async function* entries(): AsyncGenerator<Entry, void> {
    const whole = { ...table, rows: [...rows.values()] };
    for await (const entry of readTable(whole, kind, { ...options, ignoreColumns })) {
      const { cells, numeric } = rows.get(entry.line) as Row;
      const typed = matrix.map(({ index }) => !numeric?.[index] && cells[index]);
      yield { ...entry, typed: [entry.typed, typed] };
    }
  }

  function assetOf({ line, fields }: Entry, spelling: Spelling): Asset {
    if (fields instanceof QuasipathError) throw fields;
    const { underlyings: name, currency: _, model: given, ...rest } = fields as Fields;
    if (typeof name !== 'string') throw invalid('underlying', 'a name', name);
    const { correlation, ...own } = (given ?? {}) as Record<string, string>;
    const typed = { ...rest, model: { type: DEFAULT_MODEL, ...own } };
    const { model, valuationDate } = checkFields(tidy(typed, MARKET, spelling, true));
    if (Array.isArray(model.spot)) {
      throw invalid('model.spot', 'one number, since a row is one underlying', model.spot);
    }
    if (correlation)
      model.correlation = readCorrelation(correlation, 'model.correlation', spelling);
    const correlations = new Map<string, unknown>();
    for (const { name: other, index } of matrix) {
      const cell = unmistakable(rows.get(line) as Row, index);
      if (cell === '' || isPlaceholder(cell)) continue;
      const path = `the correlation with ${quote(other)}`;
      correlations.set(keyOf(other), readCorrelation(cell, path, spelling));
    }
    checkDiagonal(name, correlations);
    return { name, model, valuationDate, correlations };
  }

  const assets: Asset[] = [];
  const each = readEach(entries(), options, (entry, spelling) => {
    const asset = attempt(() => assetOf(entry, spelling));
    return { line: entry.line, asset, warnings: spelling.warnings() };
  });
  for await (const { line, asset, warnings } of each) {
    if (asset instanceof QuasipathError) {
      // An underlying may be called Total, so a row of sums is known only by making no sense.
      if (!TOTAL.test(rows.get(line)?.cells[key] ?? '')) throw placed(`line ${line}`, asset);
      warn(options, { code: 'total-skipped', message: `skipping the totals on line ${line}` });
      continue;
    }
    for (const { code, message } of warnings)
      warn(options, { code, message: `line ${line}: ${message}` });
    assets.push(asset);
  }
  if (assets.length === 0) throw fileError('the table has no underlyings');
  const dates = [...new Set(assets.flatMap(({ valuationDate }) => valuationDate ?? []))];
  if (dates.length > 1) throw invalid('valuationDate', 'one date for all of the rows', dates[1]);
  return new BookMarket(assets, dates[0], assets.length === 1 ? assets[0].model : undefined);
}

/** A market that a program built, in the spelling that `price` takes. */
export function marketOf(given: unknown): BookMarket {
  try {
    return fromModel(given, (market) => market);
  } catch (error) {
    throw placed('the market', error);
  }
}

export async function readMarket(
  source: ByteSource | Workbook,
  bookOptions: ReadOptions,
): Promise<BookMarket> {
  const options: ReadOptions = {
    ...bookOptions,
    keepColumns: [],
    onWarning: ({ code, message }) =>
      warn(bookOptions, { code, message: `the market: ${message}` }),
  };
  const kind = marketKind();
  try {
    const content = await contentOf(await openFile(source), kind, options.marketSheet, options);
    const market =
      'json' in content ? fromJson(content.json, options) : fromTable(content.table, kind, options);
    return await market.finally(content.close);
  } catch (error) {
    throw placed('the market', error);
  }
}
