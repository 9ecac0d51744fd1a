import { fieldError, QuasipathError, quote } from '../errors.js';
import { dateReadings } from './dates.js';
import { READ_LIMITS } from './limits.js';
import { type Numeral, plain, provenMark, readNumeral } from './numbers.js';
import type { DateOrder, DecimalMark, ReadOptions } from './types.js';

/** "100,110" and "95 105" group thousands, or list two numbers. */
const THOUSANDS_OR_LIST = /^\d{2,3}(?:[, ][1-9]\d\d)+(?:[.,]\d+)?$/;

function ambiguous(path: string, text: string, cause: string): QuasipathError {
  return new QuasipathError('invalid-value', path, `${path}: ${quote(text)} ${cause}`);
}

function* wordsIn(value: unknown): Generator<string, void> {
  if (typeof value === 'object' && value !== null) {
    for (const item of Object.values(value)) yield* wordsIn(item);
  } else if (typeof value === 'string' && !/^\s*[[{]/.test(value)) {
    for (const word of value.split(/[|;:]/)) {
      if (word.length <= READ_LIMITS.wordCharacters) yield plain(word);
    }
  }
}

/**
 * Reads the numbers and dates that one trade has as text. What one value leaves open is settled by
 * an option, or else by the trade's other values: never by other trades, so that a trade reads the
 * same wherever it stands in the file.
 */
export class Spelling {
  private marks: Set<DecimalMark | undefined> | undefined;
  private orders: Set<DateOrder | undefined> | undefined;

  /** @param usualMark The mark that the file's format implies, if it implies one. */
  constructor(
    private readonly trade: unknown,
    private readonly options: ReadOptions,
    private readonly usualMark?: DecimalMark,
  ) {}

  /** Undefined where the text is no number. `listable` says that the field also takes a list. */
  number(text: string, path: string, listable: boolean): Numeral | undefined {
    const word = plain(text);
    const stated = this.options.decimal;
    const point = readNumeral(word, 'point');
    const comma = readNumeral(word, 'comma');
    if (!point && !comma) return undefined;
    const mark =
      stated ?? this.usualMark ?? (point?.value === comma?.value ? 'point' : this.mark());
    const listHint = listable ? ', or separate the items of a list with |' : '';
    if (mark === undefined) {
      const cause =
        point && comma
          ? `could be ${point.value} or ${comma.value}`
          : 'is in a row with both decimal points and decimal commas';
      throw ambiguous(path, text, `${cause}; pass --decimal point or --decimal comma${listHint}`);
    }
    const numeral = mark === 'point' ? point : comma;
    if (!numeral) {
      const other = mark === 'point' ? 'comma' : 'point';
      throw ambiguous(
        path,
        text,
        `seems to have a decimal ${other}; pass --decimal ${other}${listHint}`,
      );
    }
    const grouped = text.trim().includes(' ') || (mark === 'point' && word.includes(','));
    if (listable && !stated && grouped && THOUSANDS_OR_LIST.test(word)) {
      const cause = `could be ${numeral.value} or a list; pass --decimal ${mark} for the number`;
      throw ambiguous(path, text, cause + listHint);
    }
    return numeral;
  }

  /** YYYY-MM-DD, or undefined where the text is no date. */
  date(text: string, path: string): string | undefined {
    const word = plain(text);
    const { dateOrder } = this.options;
    const readings = dateReadings(word, dateOrder);
    if (readings.length === 0 && dateOrder && dateReadings(word).length > 0) {
      throw fieldError('invalid-value', path, `a date in --date-order ${dateOrder}`, quote(text));
    }
    if (readings.every(({ date }) => date === readings[0].date)) return readings[0]?.date;
    const proven = this.order();
    const settled = readings.find(({ order }) => order === proven);
    if (settled) return settled.date;
    const choices = readings.map(({ date, order }) => `--date-order ${order} for ${date}`);
    throw ambiguous(path, text, `could be more than one date; pass ${choices.join(' or ')}`);
  }

  private mark(): DecimalMark | undefined {
    this.marks ??= new Set(Array.from(wordsIn(this.trade), provenMark));
    return onlyOne(this.marks);
  }

  private order(): DateOrder | undefined {
    this.orders ??= new Set(
      Array.from(wordsIn(this.trade), (word) => {
        const readings = word.includes('.') ? [] : dateReadings(word);
        return readings.length === 1 ? readings[0].order : undefined;
      }),
    );
    return onlyOne(this.orders);
  }
}

function onlyOne<T>(evidence: Set<T | undefined>): T | undefined {
  const proven = [...evidence].filter((item) => item !== undefined);
  return proven.length === 1 ? proven[0] : undefined;
}
