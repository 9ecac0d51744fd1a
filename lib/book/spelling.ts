import { fieldError, QuasipathError, quote, type Warning } from '../errors.js';
import { dateReadings, serialDate } from './dates.js';
import { Habits, type Witness } from './habits.js';
import { type Numeral, plain, provenMark, readNumeral } from './numbers.js';
import type { DateSystem, DecimalMark, ReadOptions } from './types.js';

/** Numbers such as 12, 1.25 and 0.125, whose point cannot be a thousands separator. */
const UNMISTAKABLE = /^-?(?:\d+(?:\.\d\d?)?|0\.\d+)$/;
/** "100,110" and "95 105" could each be one number with grouped thousands, or a list of two. */
const THOUSANDS_OR_LIST = /^\d{2,3}(?:[, ][1-9]\d\d)+(?:[.,]\d+)?$/;

/** Beside a "20%", a plain number of these sizes is likelier a percentage that lacks its sign. */
const LACKS_PERCENT = [
  { field: /(?:\.r|R)ate\b|dividendYield|\.coupon$/, from: 0.15 },
  { field: /\.volatility\b/, from: 1 },
  { field: /Barrier\b/, from: 5 },
];

function ambiguous(path: string, text: string, cause: string): QuasipathError {
  return new QuasipathError('invalid-value', path, `${path}: ${quote(text)} ${cause}`);
}

const cite = ({ text, line }: Witness): string => `${quote(text.trim())} on line ${line}`;

export interface Surroundings {
  /** The mark that the file's format implies, if it implies one. */
  usualMark?: DecimalMark;
  /** That of the workbook. Text does not say which it has. */
  dateSystem?: DateSystem;
  /** Those of the whole file. By default the trade is all of it. */
  habits?: Habits;
}

/**
 * Reads the numbers and dates that one trade has as text. What one value leaves open is settled by
 * an option, or else by the whole file, so that the same text never has two meanings in it.
 */
export class Spelling {
  /** Whether a reading depended on the file's habits, and so might change as more of it is seen. */
  consultedFile = false;
  private own: Habits | undefined;
  private readonly fractions: (Numeral & { path: string })[] = [];

  /** @param trade Its values that were typed as text. */
  constructor(
    private readonly trade: unknown,
    private readonly options: ReadOptions,
    private readonly surroundings: Surroundings = {},
  ) {}

  /**
   * Undefined where the text is no number.
   * @param listable The field also takes a list.
   * @param single Even so, the rest of the trade shows that it holds one number.
   */
  number(text: string, path: string, listable: boolean, single = false): Numeral | undefined {
    if (UNMISTAKABLE.test(text)) return { value: Number(text), scaled: false };
    const word = plain(text);
    const stated = this.options.decimal;
    const point = readNumeral(word, 'point');
    const comma = readNumeral(word, 'comma');
    if (!point && !comma) return undefined;
    const mark = stated ?? (point?.value === comma?.value ? 'point' : this.markOf(word, listable));
    const numeral = mark === 'comma' ? (comma ?? point) : mark && point;
    const orList = listable ? ', or separate the items of a list with |' : '';
    if (!numeral) {
      const cause =
        point && comma
          ? `could be ${point.value} or ${comma.value}${this.markConflict()}; pass --decimal point or --decimal comma`
          : 'seems to have a decimal comma; pass --decimal comma';
      throw ambiguous(path, text, cause + orList);
    }
    const grouped = text.trim().includes(' ') || (mark === 'point' && word.includes(','));
    if (listable && !single && !stated && grouped && THOUSANDS_OR_LIST.test(word)) {
      const cause = `could be ${numeral.value} or a list; pass --decimal ${mark} for the number`;
      throw ambiguous(path, text, cause + orList);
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
    const { orders, notMonthFirst } = this.file();
    const found = [...orders].map(([order, witness]) => `${cite(witness)} is ${order}`);
    if (orders.size === 1 && orders.has('mdy') && notMonthFirst)
      found.push(`${cite(notMonthFirst)} is not`);
    if (found.length > 1) {
      const cause = `could be more than one date, since the file mixes orders: ${found.join(', but ')}`;
      throw ambiguous(path, text, `${cause}; write its dates one way, such as YYYY-MM-DD`);
    }
    const settled = readings.find(({ order }) => order && orders.has(order));
    if (settled) return settled.date;
    const choices = readings.map(({ date, order }) => `--date-order ${order} for ${date}`);
    throw ambiguous(path, text, `could be more than one date; pass ${choices.join(' or ')}`);
  }

  /** The date of a spreadsheet's serial number. The two systems are four years and a day apart. */
  serialDate(serial: number, text: string, path: string): string {
    const system = this.options.dateSystem ?? this.surroundings.dateSystem;
    if (system) return serialDate(serial, system);
    const cause =
      `is a spreadsheet's serial number; pass --date-system 1900, the usual one, for ` +
      `${serialDate(serial, 1900)}, or --date-system 1904 for ${serialDate(serial, 1904)}`;
    throw ambiguous(path, text, cause);
  }

  /** Records a number read for a field that may be written in per cent. */
  noteFraction(path: string, numeral: Numeral): void {
    this.fractions.push({ path, ...numeral });
  }

  /** About fractions that seem to lack the % which the trade's others have. */
  warnings(): Warning[] {
    if (!this.fractions.some(({ scaled }) => scaled)) return [];
    return LACKS_PERCENT.flatMap(({ field, from }) => {
      const bare = this.fractions.find(
        ({ path, value, scaled }) => !scaled && Math.abs(value) >= from && field.test(path),
      );
      if (!bare) return [];
      const { path, value } = bare;
      const message =
        `${path} is ${value}, which is priced as ${Number((100 * value).toPrecision(12))}%, but the ` +
        `trade writes its other fractions with %; write ${value}% if you mean that`;
      return [{ code: 'implausible-input', message }];
    });
  }

  private ownHabits(): Habits {
    this.own ??= new Habits().learn(this.trade, 1);
    return this.own;
  }

  private file(): Habits {
    this.consultedFile = true;
    return this.surroundings.habits ?? this.ownHabits();
  }

  private markOf(word: string, listable: boolean): DecimalMark | undefined {
    const proven = provenMark(word);
    if (proven === 'point' || (proven === 'comma' && !listable)) return proven;
    const { usualMark } = this.surroundings;
    const own = this.ownHabits();
    // In a field that takes a list, "100,90" could be two spots. It is read as 100.90 only if
    // another number has a sure decimal comma, or nothing suggests a decimal point.
    if (proven === 'comma') {
      if (own.fraction) return proven;
      const { point, fraction } = this.file();
      return !point && (fraction || !usualMark) ? proven : undefined;
    }
    // Where the format and the trade agree, a stream need not wait for the end of the file.
    if (usualMark === 'point' && own.point && !own.comma && !word.includes(',')) return 'point';
    const { point, comma, fraction } = this.file();
    if (point) return fraction || own.comma ? undefined : 'point';
    // Against the format, another trade's "100,90" is no proof: it may be a list.
    if (comma) return fraction || own.comma || !usualMark ? 'comma' : undefined;
    return word.includes(',') ? undefined : usualMark;
  }

  private markConflict(): string {
    const { point, comma, fraction = comma } = this.surroundings.habits ?? {};
    return point && fraction
      ? `, since the file has both ${cite(point)} and ${cite(fraction)}`
      : '';
  }
}
