/** The cells of an .xlsx workbook, as the text that a CSV file would hold. Loaded only when used. */
import { Buffer } from 'node:buffer';
import type { Workbook as Parsed } from '@borgar/xlsx-convert';
import { isDateFormat, isPercentFormat } from 'numfmt';
import { checkLimit, QuasipathError, quote } from '../errors.js';
import { serialDate } from './dates.js';
import { fileError } from './faults.js';
import { READ_LIMITS } from './limits.js';
import type { DateSystem, Row, Sheet } from './types.js';
import { repacked } from './xlsx-archive.js';

type ParsedSheet = Parsed['sheets'][number];
type Cell = ParsedSheet['cells'][string];

/** In a format such as 0.00"%" or 0" bp", the unit is only text, and the number is not scaled. */
const LITERAL_UNIT = /(?:" ?|\\)(%|bps?)/i;
const UNCALCULATED = '#NOT CALCULATED!';

/** 0.185 as "18.5%", with the same digits, so that it reads back as the same bits. */
function percentage(value: number): string {
  const [digits, exponent] = value.toExponential().split('e');
  const exact = `${digits}e${Number(exponent) + 2}`;
  const short = String(Number(exact));
  return `${Number(`${short}e-2`) === value ? short : exact}%`;
}

/** How a number in this format is written, in full and not as rounded for show. */
function writerOf(format: string, system: DateSystem): (value: number) => string {
  if (isDateFormat(format)) return (serial) => serialDate(serial, system);
  const unit = LITERAL_UNIT.exec(format)?.[1];
  if (unit) return (value) => `${value}${unit}`;
  if (isPercentFormat(format)) return percentage;
  if (!/^0{2,30}$/.test(format)) return String;
  return (value) => String(value).replace(/^\d+$/, (id) => id.padStart(format.length, '0'));
}

/** "C7" is the line 7 and the column 2. */
function placeOf(address: string): [line: number, column: number] {
  const [, letters = '', digits] = /^([A-Z]{1,3})(\d{1,7})$/.exec(address) ?? [];
  if (!letters)
    throw fileError(`the workbook has a cell at ${quote(address)}, which is no address`);
  const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
  return [Number(digits), column - 1];
}

const systemOf = (workbook: Parsed): DateSystem => workbook.calculationProperties?.epoch ?? 1900;

function textReader(workbook: Parsed): (cell: Cell) => string {
  const { fullCalcOnLoad } = workbook.calculationProperties ?? {};
  const writers = new Map<number, (value: number) => string>();
  return ({ v: value, f: formula, s: style = 0 }) => {
    // Programs that cannot calculate store nothing, or a zero and a request to calculate on opening.
    if (formula !== undefined && (value == null || (fullCalcOnLoad && !value))) return UNCALCULATED;
    if (typeof value !== 'number') return String(value ?? '').trim();
    const format = workbook.styles?.[style]?.numberFormat ?? 'General';
    const write = writers.get(style) ?? writerOf(format, systemOf(workbook));
    writers.set(style, write);
    return write(value);
  };
}

function* rowsOf(sheet: ParsedSheet, textOf: (cell: Cell) => string): Generator<Row, void> {
  const lines = new Map<number, Map<number, Cell>>();
  for (const [address, cell] of Object.entries(sheet.cells)) {
    if (cell.v == null && cell.f === undefined) continue;
    const [line, column] = placeOf(address);
    checkLimit('', column + 1, READ_LIMITS.columns, 'columns');
    lines.set(line, (lines.get(line) ?? new Map()).set(column, cell));
  }
  // A cell that is merged down several rows stands in each of them.
  const merges = (sheet.merges ?? []).map((range) => range.split(':').map(placeOf));
  const spans = new Map(
    merges.map(([[top, column], [bottom] = [top]]) => [`${top},${column}`, bottom]),
  );
  const above = new Map<number, { cell: Cell; bottom: number }>();
  for (const [line, own] of [...lines].sort(([a], [b]) => a - b)) {
    for (const [column, { cell, bottom }] of above) {
      if (line > bottom) above.delete(column);
      else own.set(column, cell);
    }
    const width = Math.max(...own.keys()) + 1;
    const cells = new Array<string>(width).fill('');
    const numeric = new Array<boolean>(width).fill(false);
    for (const [column, cell] of own) {
      cells[column] = textOf(cell);
      numeric[column] = typeof cell.v === 'number';
      const bottom = spans.get(`${line},${column}`);
      if (bottom !== undefined) above.set(column, { cell, bottom });
    }
    yield { line, cells, numeric };
  }
}

export async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  if (bytes.includes(Buffer.from('mimetypeapplication/vnd.oasis.opendocument'))) {
    throw fileError('the file is an OpenDocument spreadsheet; save it as .xlsx or CSV');
  }
  // A static import would become `require` in the CommonJS build, and the parser cannot be required.
  const { convertBinary } = await import('@borgar/xlsx-convert');
  let workbook: Parsed;
  try {
    workbook = await convertBinary(await repacked(bytes), 'book.xlsx', {
      skipMerged: false,
      skipStyledEmptyCells: true,
      reportUnsupported: false,
      imageCallback: () => 'skipped',
    });
  } catch (error) {
    if (error instanceof QuasipathError) throw error;
    const cause = quote(error instanceof Error ? error.message : String(error));
    throw fileError(`the file is damaged, or is an archive and no .xlsx workbook: ${cause}`);
  }
  const textOf = textReader(workbook);
  return workbook.sheets.map((sheet) => ({
    name: sheet.name,
    hidden: Boolean(sheet.hidden),
    dateSystem: systemOf(workbook),
    rows: () => rowsOf(sheet, textOf),
  }));
}
