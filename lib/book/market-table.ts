/** A market as a table, with a row for each underlying. */
import { checkLimit, invalid, QuasipathError, quote } from '../errors.js';
import { DEFAULT_MODEL } from './columns.js';
import { readEach } from './entries.js';
import { attempt, fileError, placed, tooLong, warn } from './faults.js';
import { MARKET } from './kinds.js';
import { READ_LIMITS } from './limits.js';
import { type Asset, BookMarket, keyOf } from './market.js';
import { checkDiagonal, checkFields } from './market-model.js';
import type { Spelling } from './spelling.js';
import { type Entry, readTable, type Table, type TableKind, TOTAL, unmistakable } from './table.js';
import { type Fields, tidy } from './tidy.js';
import type { ReadOptions, Row } from './types.js';
import { isPlaceholder } from './words.js';

function readCorrelation(cell: string, path: string, spelling: Spelling): number {
  const value = spelling.number(cell, path, false)?.value;
  if (value !== undefined && Math.abs(value) <= 1) return value;
  throw invalid(path, 'a number from -1 to 1', cell);
}

export async function marketFromTable(
  table: Table,
  kind: TableKind,
  options: ReadOptions,
): Promise<BookMarket> {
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
