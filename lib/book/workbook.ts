/** Tells a workbook from text, and finds the sheet that holds a table. */
import { Buffer } from 'node:buffer';
import { isUint8Array } from 'node:util/types';
import { checkLimit, quote } from '../errors.js';
import { fileError, warn } from './faults.js';
import { READ_LIMITS } from './limits.js';
import { plain } from './numbers.js';
import { isHeader, type Table, type TableKind, warnOfTitle } from './table.js';
import type { ByteSource, ReadOptions, Sheet } from './types.js';

const ZIP = Buffer.from('PK\x03\x04', 'latin1');
const SHEETS_NAMED = 20;

export const isZip = (head: Uint8Array): boolean => ZIP.equals(head.subarray(0, ZIP.length));

const listed = (sheets: Sheet[]): string =>
  sheets
    .slice(0, SHEETS_NAMED)
    .map(({ name }) => quote(name))
    .join(', ');

function tableIn(sheet: Sheet, kind: TableKind): (Table & { title?: string }) | undefined {
  const rows = sheet.rows();
  let title: string | undefined;
  for (let next = rows.next(); !next.done; next = rows.next()) {
    const { line, cells } = next.value;
    if (line > READ_LIMITS.titleLines) break;
    if (!isHeader(cells, kind)) {
      title ??= cells.find(Boolean);
      continue;
    }
    // A row ends at its last value, which may lie beyond the last name.
    let width = cells.length;
    for (const row of sheet.rows()) if (row.line > line) width = Math.max(width, row.cells.length);
    const names = Array.from({ length: width }, (_, index) => cells[index] ?? '');
    // In a workbook of the rare 1904 system, a bare serial number may have been pasted from the usual one.
    const dateSystem = sheet.dateSystem === 1900 ? 1900 : undefined;
    return { line, names, rows, title, dateSystem };
  }
  return undefined;
}

export class Workbook {
  constructor(private readonly sheets: Sheet[]) {}

  /** The table on the sheet named, or else on the first visible sheet that has one of this kind. */
  table(kind: TableKind, wanted: string | undefined, options: ReadOptions): Table {
    const sheets = this.sheets.filter(({ name, hidden }) =>
      wanted === undefined ? !hidden : plain(name) === plain(wanted),
    );
    if (wanted !== undefined && sheets.length === 0) {
      throw fileError(`the workbook has no sheet ${quote(wanted)}, only ${listed(this.sheets)}`);
    }
    const tables = sheets.flatMap((sheet) => {
      const table = tableIn(sheet, kind);
      return table ? [{ sheet, table }] : [];
    });
    const [chosen = tables.at(0), ...others] = tables.filter(({ table }) => kind.fits(table.names));
    if (!chosen) {
      throw fileError(
        `expected a header such as "${kind.example}" in the first ${READ_LIMITS.titleLines} rows ` +
          `of a sheet, and found none in ${listed(sheets)}`,
      );
    }
    if (others.length > 0) {
      const skipped = listed(others.map(({ sheet }) => sheet));
      const message = `reading the sheet ${quote(chosen.sheet.name)}, and not ${skipped} (see ${kind.sheetFlag})`;
      warn(options, { code: 'sheets-skipped', message });
    }
    warnOfTitle(chosen.table.title, chosen.table.line, options);
    return chosen.table;
  }
}

/** A workbook, which is read whole; or else the source's pieces again, from the start. */
export async function openFile(source: ByteSource | Workbook): Promise<ByteSource | Workbook> {
  if (source instanceof Workbook) return source;
  const rest = (async function* () {
    yield* source;
  })();
  const head: (Uint8Array | string)[] = [];
  let size = 0;
  while (size < ZIP.length) {
    const { done, value } = await rest.next();
    if (done) break;
    head.push(value);
    size += isUint8Array(value) ? value.length : ZIP.length;
  }
  const all = (async function* () {
    try {
      yield* head;
      yield* rest;
    } finally {
      await rest.return();
    }
  })();
  const bytes = head.filter(isUint8Array);
  if (bytes.length < head.length || !isZip(Buffer.concat(bytes, ZIP.length))) return all;

  const chunks: Uint8Array[] = [];
  size = 0;
  for await (const chunk of all) {
    size += chunk.length;
    checkLimit('', size, READ_LIMITS.workbookBytes, 'bytes in a workbook');
    chunks.push(Buffer.from(chunk));
  }
  const { readSheets } = await import('./xlsx-read.js');
  return new Workbook(await readSheets(Buffer.concat(chunks)));
}
