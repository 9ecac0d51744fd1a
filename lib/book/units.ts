/** A row of units under a table's header, such as `USD`, `years` and `%`. */
import { quote } from '../errors.js';
import { holdsValues } from './columns.js';
import { fileError, warn } from './faults.js';
import { READ_LIMITS } from './limits.js';
import { plain, readNumeral } from './numbers.js';
import { fold } from './shape.js';
import type { Table, TableKind } from './table.js';
import type { ReadOptions, Row } from './types.js';
import { isPlaceholder } from './words.js';

/** Units in which a request's own numbers are. */
const OWN =
  /^(?:\p{Sc}|ccy|currency|years?|yrs?|date|yyyy-mm-dd|decimal|number|count|text|units?|shares|(?:index )?points|pts)$/u;
const PERCENT = /^(?:%|per ?cent|pct)(?: ?p\.?a\.?)?$/;
const BASIS_POINTS = /^(?:bps?|basis points)$/;
/** Known to be units, but of no field: `6` under `months` is no time of 6. */
const FOREIGN = /^(?:days?|weeks?|months?|thousands|millions|'?000s?|k|mm?|mn|mio|pence|cents)$/;
/** A number with no unit that is a whole cell, an item of a list, or the value in `time:value`. */
const BARE_END = /\d(?=\s*(?:[|;]|$))/g;

const wordOf = (cell: string): string =>
  plain(cell.slice(0, READ_LIMITS.wordCharacters)).replace(/^[([]\s*(?:in )?|^in |\s*[)\]]$/g, '');

/** What the unit adds to each number under it; undefined if it cannot be applied. */
function suffixOf(cell: string): string | undefined {
  const word = wordOf(cell);
  if (PERCENT.test(word)) return '%';
  if (BASIS_POINTS.test(word)) return 'bp';
  // In capitals only, since GBp is pence.
  const isCurrency = Intl.supportedValuesOf('currency').includes(/[A-Z]{3}/.exec(cell)?.[0] ?? '');
  const isOwn = OWN.test(word) || (isCurrency && word.length === 3);
  return word === '' || isPlaceholder(word) || isOwn ? '' : undefined;
}

/** Such a row names no product or underlying and holds no number, so it cannot be priced. */
function isUnits({ cells }: Row, names: string[], { known, required }: TableKind): boolean {
  const key = names.findIndex((name) => String(known.find(name)) === String(known.find(required)));
  const values = cells.filter((cell, index) => cell && holdsValues(known.find(names[index] ?? '')));
  return (
    suffixOf(cells[key] ?? '') === '' &&
    values.every((cell) => !readNumeral(plain(cell), 'point')?.value) &&
    values.some((cell) => suffixOf(cell) !== undefined || FOREIGN.test(wordOf(cell)))
  );
}

function suffixesOf(
  { line, cells }: Row,
  names: string[],
  isRead: (name: string) => boolean,
): string[] {
  return names.map((name, index) => {
    const suffix = isRead(name) ? suffixOf(cells[index] ?? '') : '';
    if (suffix !== undefined) return suffix;
    throw fileError(
      `line ${line} gives the column ${quote(name)} the unit ${quote(cells[index])}, which cannot ` +
        'be applied; write each value in full, such as 6M or 5000, and remove that row',
    );
  });
}

function warnOfUnits(
  line: number,
  names: string[],
  suffixes: string[],
  options: ReadOptions,
): void {
  const scaled = names.flatMap((name, index) =>
    suffixes[index] ? `, with ${quote(name)} in ${suffixes[index]}` : [],
  );
  warn(options, { code: 'units-read', message: `reading line ${line} as units${scaled.join('')}` });
}

/** The table without its row of units, if it has one, and with `%` and `bp` moved into the cells. */
export function withUnitsApplied(table: Table, kind: TableKind, options: ReadOptions): Table {
  const { names } = table;
  const ignored = new Set(options.ignoreColumns?.map(fold));
  const isRead = (name: string): boolean =>
    holdsValues(kind.known.find(name)) && !ignored.has(fold(name));

  async function* rows(): AsyncGenerator<Row, void> {
    let suffixes: string[] | undefined;
    for await (const row of table.rows) {
      if (suffixes) yield suffixed(row, suffixes);
      else if (!row.cells.some(Boolean)) yield row;
      else if (isUnits(row, names, kind)) {
        suffixes = suffixesOf(row, names, isRead);
        warnOfUnits(row.line, names, suffixes, options);
      } else {
        suffixes = [];
        yield row;
      }
    }
  }
  return { ...table, rows: rows() };
}

function suffixed(row: Row, suffixes: string[]): Row {
  if (!suffixes.some(Boolean)) return row;
  const cells = row.cells.map((cell, index) =>
    suffixes[index] ? cell.replace(BARE_END, `$&${suffixes[index]}`) : cell,
  );
  const json = cells.find((cell, index) => suffixes[index] && /^[[{]/.test(cell));
  const fault =
    json === undefined
      ? undefined
      : fileError(`the column's unit cannot be applied to ${quote(json)}; write a list as 20|30`);
  return { ...row, cells, fault: row.fault ?? fault };
}
