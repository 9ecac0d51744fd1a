import type { DateOrder, DateSystem } from './types.js';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

/** Spreadsheets and databases write a date as its midnight. */
const MIDNIGHT = /[t ](?:0?0:00(?::00(?:\.0+)?)?(?:z|\+00:00)?|12:00(?::00)? am)$/;
const NUMERIC = /^(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})$/;
const COMPACT = /^((?:19|2\d)\d\d)(\d\d)(\d\d)$/;
const DAY_THEN_NAME = /^(\d{1,2})(?:st|nd|rd|th)?[-/. ]*([a-z]{3,9})[-/., ]*(\d{4}|\d\d)$/;
const NAME_THEN_DAY = /^([a-z]{3,9})[-/. ]*(\d{1,2})(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)$/;
const YEAR_THEN_NAME = /^(\d{4})[-/. ]*([a-z]{3,9})[-/. ]*(\d{1,2})$/;

export interface DateReading {
  /** YYYY-MM-DD. */
  date: string;
  /** The order of fields that this reading assumes, where the spelling leaves it open. */
  order?: DateOrder;
}

function reading(year: string, month: string, day: string, order?: DateOrder): DateReading[] {
  const fullYear = year.length === 2 ? `20${year}` : year;
  const date = `${fullYear}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  const exists = /^\d{4}-\d\d-\d\d$/.test(date) && new Date(date).getUTCDate() === Number(day);
  return exists ? [{ date, order }] : [];
}

function monthNumber(name: string): string {
  return String(MONTHS.findIndex((month) => month.startsWith(name)) + 1);
}

/**
 * Every calendar date that the text could mean, given the order of day and month if it is known.
 * The text has been through `plain`. A date with dots, as in 01.02.2027, has its day first, and a
 * year of two digits is in this century.
 */
export function dateReadings(text: string, order?: DateOrder): DateReading[] {
  const day = text.replace(MIDNIGHT, '');
  let parts = COMPACT.exec(day);
  if (parts) return reading(parts[1], parts[2], parts[3]);
  parts = DAY_THEN_NAME.exec(day);
  if (parts && order === 'ymd' && parts[3].length === 2) {
    return reading(parts[1], monthNumber(parts[2]), parts[3]);
  }
  if (parts) return reading(parts[3], monthNumber(parts[2]), parts[1]);
  parts = NAME_THEN_DAY.exec(day);
  if (parts) return reading(parts[3], monthNumber(parts[1]), parts[2]);
  parts = YEAR_THEN_NAME.exec(day);
  if (parts) return reading(parts[1], monthNumber(parts[2]), parts[3]);
  parts = NUMERIC.exec(day);
  if (!parts) return [];
  const [, first, separator, second, third] = parts;
  if (first.length === 4) return reading(first, second, third);
  const assumed = order ?? (separator === '.' ? 'dmy' : undefined);
  return [
    ...reading(third, second, first, 'dmy'),
    ...reading(third, first, second, 'mdy'),
    ...reading(first, second, third, 'ymd'),
  ].filter((candidate) => assumed === undefined || candidate.order === assumed);
}

/** Day 0 of each system of serial numbers. That of 1900 counts a 29 February that never was. */
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const SECONDS_PER_DAY = 86_400;
const LAST_SERIAL = 2_900_000;

/** A spreadsheet's serial number as YYYY-MM-DD, with its time of day if that is not midnight. */
export function serialDate(serial: number, system: DateSystem): string {
  if (Math.abs(serial) > LAST_SERIAL) return String(serial);
  const time = new Date(EPOCHS[system] + 1000 * Math.round(serial * SECONDS_PER_DAY));
  return time.toISOString().slice(0, 19).replace('T00:00:00', '');
}
