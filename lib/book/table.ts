/** From the rows under a header, in CSV or in a workbook, to one entry for each. */
import { checkLimit, quote } from '../errors.js';
import { type ColumnNames, holdsValues } from './columns.js';
import { attempt, warn } from './faults.js';
import { Header } from './header.js';
import { READ_LIMITS } from './limits.js';
import type { DateSystem, DecimalMark, ReadOptions, Row } from './types.js';

export interface Table {
  /** Of the header. */
  line: number;
  names: string[];
  rows: AsyncIterable<Row> | Iterable<Row>;
  usualMark?: DecimalMark;
  dateSystem?: DateSystem;
}

/** What a table is of: trades, or a market's assets. */
export interface TableKind {
  known: ColumnNames;
  required: string;
  /** A row with this many known names is the header, and not a title or a row of group names. */
  leastNames: number;
  /** A header, for messages. */
  example: string;
  sheetFlag: string;
  /** Whether a sheet with this header is of this kind, in a workbook that may have both. */
  fits(names: string[]): boolean;
}

/** One trade or asset as its file has it, before its text is read as numbers and dates. */
export interface Entry {
  line: number;
  /** Set where the trade cannot be read, but its id can. */
  id?: string;
  fields: unknown;
  /** What was typed as text, and so shows how the file writes numbers and dates. */
  typed?: unknown;
  usualMark?: DecimalMark;
  dateSystem?: DateSystem;
  /** Characters in the file. */
  size?: number;
  /** Set for a row of a table. */
  row?: { kept: [name: string, cell: string][]; filled: string[] };
}

const CODE_FENCE = '```';
export const TOTAL = /^(grand |sub)?(totals?|sum):?$/i;
/** The columns in which an empty cell has no default. */
const FILLED = ['quantity', 'side'];
/** Rows that are read before an unknown column is judged by its cells. */
const SAMPLE_ROWS = 200;

export function isHeader(names: string[], { known, leastNames }: TableKind): boolean {
  checkLimit('', names.length, READ_LIMITS.columns, 'columns');
  return names.filter((name) => known.find(name)).length >= leastNames;
}

export function warnOfTitle(title: string | undefined, line: number, options: ReadOptions): void {
  if (title === undefined) return;
  const message = `skipping what is above the header on line ${line}: ${quote(title)}`;
  warn(options, { code: 'title-skipped', message });
}

/** A fourth decimal keeps a workbook's number 1.234 from being read as grouped thousands. */
export function unmistakable({ cells, numeric }: Row, index: number): string {
  const cell = cells[index] ?? '';
  return numeric?.[index] ? cell.replace(/^-?\d{1,3}\.\d{3}(?!\d)/, '$&0') : cell;
}

/** The rows that are not blank, a repeat of the header, or totals. */
async function* dataRows(
  { names, rows }: Table,
  keyColumn: number,
  options: ReadOptions,
): AsyncGenerator<Row, void> {
  for await (const row of rows) {
    const { line, cells } = row;
    if (cells.length > 0 || !row.fault) {
      if (cells.every((cell) => cell === '' || cell === CODE_FENCE)) continue;
      if (names.every((name, index) => name === (cells[index] ?? ''))) continue;
    }
    if (TOTAL.test(cells.find(Boolean) ?? '') && !cells[keyColumn]?.replace(TOTAL, '')) {
      warn(options, { code: 'total-skipped', message: `skipping the totals on line ${line}` });
    } else yield row;
  }
}

export async function* readTable(
  table: Table,
  { known, required }: TableKind,
  options: ReadOptions,
): AsyncGenerator<Entry, void> {
  const { usualMark, dateSystem } = table;
  const header = new Header(table.names, table.line, known, required, options);
  const { columns } = header;
  const isValue = columns.map(holdsValues);
  const filled = FILLED.filter((field) => header.indexOf(field) >= 0);
  const idColumn = header.indexOf('id');
  // An asset may be called Total.
  const keyColumn = header.indexOf(required === 'product' ? 'product,type' : 'model,spot');

  function entryOf(row: Row): Entry {
    const { line, cells, numeric, fault } = row;
    const id = cells[idColumn];
    if (fault) return { line, id, fields: fault };
    const fields = attempt(() => {
      header.checkRow(cells);
      const values = cells.map((cell, index) => (isValue[index] ? unmistakable(row, index) : cell));
      return known.assemble(columns, values);
    });
    return {
      line,
      id,
      fields,
      typed: cells.filter((_, index) => isValue[index] && !numeric?.[index]),
      usualMark,
      dateSystem,
      size: cells.reduce((size, cell) => size + cell.length + 1, 0),
      row: { kept: header.kept.map(([name, index]) => [name, cells[index] ?? '']), filled },
    };
  }

  const rows = dataRows(table, keyColumn, options);
  try {
    const sample: Row[] = [];
    while (header.doubtful.length > 0 && sample.length < SAMPLE_ROWS) {
      const { done, value } = await rows.next();
      if (done) break;
      sample.push(value);
    }
    header.settle(sample.filter(({ fault }) => !fault).map(({ cells }) => cells));
    for (const row of sample) yield entryOf(row);
    for await (const row of rows) yield entryOf(row);
  } finally {
    await rows.return();
  }
}
