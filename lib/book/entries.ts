/** The entries of a file in any format, each read by the habits of the whole file. */
import { quote } from '../errors.js';
import { csvTable } from './csv-table.js';
import { decodeText } from './decode.js';
import { fileError } from './faults.js';
import { Habits } from './habits.js';
import { READ_LIMITS } from './limits.js';
import { Spelling } from './spelling.js';
import type { Entry, Table, TableKind } from './table.js';
import type { ByteSource, ReadOptions } from './types.js';
import { withUnitsApplied } from './units.js';
import { Workbook } from './workbook.js';

const PREAMBLE = /^(?:\s|(?:\/\/|```).*\n)*/;
const JSON_START = /^(?:\{|\/\*|\[\s*[{\]/])/;
/** Text that more of the file could still turn into the start of JSON. */
const UNDECIDED = /^(?:\[\s*|[/`].*)?$/;
const SNIFF_CHARACTERS = 2 ** 16;

/** A file's table, or else its JSON. The format is told by content. */
export type Content = ({ table: Table } | { json: AsyncIterable<string> }) & {
  close(): Promise<unknown>;
};

export async function contentOf(
  file: ByteSource | Workbook,
  kind: TableKind,
  sheet: string | undefined,
  options: ReadOptions,
): Promise<Content> {
  if (file instanceof Workbook) {
    const table = withUnitsApplied(file.table(kind, sheet, options), kind, options);
    return { table, close: async () => {} };
  }
  const text = decodeText(file, options);
  const close = (): Promise<unknown> => text.return();
  try {
    let head = '';
    while (head.length < SNIFF_CHARACTERS && UNDECIDED.test(head.replace(PREAMBLE, ''))) {
      const next = await text.next();
      if (next.done && head.trim() === '') throw fileError('the file is empty');
      if (next.done) break;
      head += next.value;
    }
    if (sheet !== undefined) {
      throw fileError(`${kind.sheetFlag} ${quote(sheet)} needs a workbook, and the file is text`);
    }
    const pieces = (async function* () {
      yield head;
      yield* text;
    })();
    if (JSON_START.test(head.replace(PREAMBLE, ''))) return { json: pieces, close };
    return { table: withUnitsApplied(await csvTable(pieces, kind, options), kind, options), close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** A summary of what the habits settle, to tell whether a later row changes any of it. */
function verdictOf({ point, comma, fraction, orders }: Habits, options: ReadOptions): string {
  const marks = options.decimal ?? (point ? (fraction ? 'both' : 'point') : comma && 'comma');
  return String([marks, options.dateOrder ?? orders.size]);
}

/**
 * Entries stream until one has a value that only the rest of the file can settle. The rest is then
 * read ahead and held, up to a limit; a file that changes its habits beyond that is refused.
 */
export async function* readEach<T>(
  source: AsyncIterable<Entry>,
  options: ReadOptions,
  read: (entry: Entry, spelling: Spelling) => T,
): AsyncGenerator<T, void> {
  const habits = new Habits();
  const entries = (async function* () {
    for await (const entry of source) {
      habits.learn(entry.typed, entry.line);
      yield entry;
    }
  })();
  const spellingOf = ({ typed, usualMark, dateSystem }: Entry): Spelling =>
    new Spelling(typed, options, { usualMark, dateSystem, habits });
  let verdict: string | undefined;

  for await (const entry of entries) {
    if (verdict !== undefined && verdict !== verdictOf(habits, options)) {
      throw fileError(
        `line ${entry.line} writes numbers or dates in a new way, too far down to settle those ` +
          'above it; pass --decimal and --date-order',
      );
    }
    const spelling = spellingOf(entry);
    const item = read(entry, spelling);
    if (verdict !== undefined || !spelling.consultedFile) {
      yield item;
      continue;
    }
    const held = [entry];
    let fault: { error: unknown } | undefined;
    try {
      for (let size = 0; size < READ_LIMITS.aheadCharacters; ) {
        const { done, value } = await entries.next();
        if (done) break;
        held.push(value);
        size += value.size ?? READ_LIMITS.wordCharacters;
      }
    } catch (error) {
      fault = { error };
    }
    verdict = verdictOf(habits, options);
    for (const waiting of held.splice(0)) yield read(waiting, spellingOf(waiting));
    if (fault) throw fault.error;
  }
}
