/** Times as requests give them, and as years from the valuation date. */
import * as z from 'zod/mini';
import { fieldError, invalid, type QuasipathError, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import { between, either, list, whole } from '../schema.js';

export const dateSchema = z.iso.date('a date as "YYYY-MM-DD"');
export const timeSchema = either('years from now, or a date as "YYYY-MM-DD"', [
  between(-LIMITS.years, LIMITS.years),
  dateSchema,
]);

const isYears = (time: unknown): boolean =>
  typeof time === 'number' && Math.abs(time) <= LIMITS.years;

/** At least `least` times, one by one. */
export function timeList(least: number): z.ZodMiniArray<typeof timeSchema> {
  return list(timeSchema, LIMITS.dimension, least, isYears);
}

export const scheduleSchema = either('a count, or an array of times', [
  whole(1, LIMITS.dimension),
  timeList(1),
]);

/** The fixings still to come, of which there may be none. */
export const remainingScheduleSchema = either('a count, or an array of times', [
  whole(0, LIMITS.dimension),
  timeList(0),
]);

export type Time = z.output<typeof timeSchema>;
export type Schedule = z.output<typeof scheduleSchema>;

/** Times this close, in years, are the same time: 0.1 + 0.2 is no later than 0.3. */
export const SAME_TIME = 1e-12;

const MILLISECONDS_PER_YEAR = 365 * 86_400_000;

/** Actual/365 Fixed. */
export class Calendar {
  constructor(private readonly valuationDate?: string) {}

  /** Years from now, negative in the past. */
  years(time: Time, path: string): number {
    if (typeof time === 'number') return time;
    if (this.valuationDate === undefined) {
      const expected = `a date, since ${path} is the date ${quote(time)}`;
      throw fieldError('missing-field', 'valuationDate', expected, 'nothing');
    }
    const years = (Date.parse(time) - Date.parse(this.valuationDate)) / MILLISECONDS_PER_YEAR;
    if (Math.abs(years) > LIMITS.years) {
      throw invalid(path, `a date within ${LIMITS.years} years of valuationDate`, time);
    }
    return years;
  }

  /** Years from now, for a time that must not be past. */
  future(time: Time, path: string): number {
    const years = this.years(time, path);
    if (years < 0) throw invalid(path, 'a time that is not in the past', time);
    return years;
  }

  /** Years to a trade's maturity. */
  maturity(time: Time): number {
    const path = 'product.maturity';
    const years = this.years(time, path);
    if (years < 0) throw invalid(path, 'today or later, since an expired trade has no price', time);
    return years;
  }

  /** The times of a schedule, in order, from now to `maturity`. A time may repeat. */
  schedule(schedule: Schedule, maturity: number, path: string): number[] {
    const times: number[] = [];
    if (typeof schedule === 'number') {
      for (let j = 1; j <= schedule; j++) times.push(maturity * (j / schedule));
      return times;
    }
    const refusal = (j: number, expected: string): QuasipathError =>
      invalid(`${path}[${j}]`, expected, schedule[j]);
    for (let j = 0; j < schedule.length; j++) {
      const time = schedule[j];
      const years = typeof time === 'number' ? time : this.years(time, `${path}[${j}]`);
      if (years < 0)
        throw refusal(j, 'today or later, since a schedule holds only the times to come');
      if (j > 0 && years < times[j - 1]) throw refusal(j, 'times in ascending order');
      if (years > maturity + SAME_TIME) throw refusal(j, 'a time no later than maturity');
      times.push(years);
    }
    return times;
  }
}

/** The same day `months` earlier, or the last day of that month where it is shorter. */
export function monthsBefore(date: string, months: number): string {
  const day = new Date(date);
  const last = new Date(date);
  last.setUTCMonth(day.getUTCMonth() - months + 1, 0);
  last.setUTCDate(Math.min(day.getUTCDate(), last.getUTCDate()));
  return last.toISOString().slice(0, 10);
}

/** The distinct future times among those given, in order. */
export class TimeGrid {
  readonly times: Float64Array;

  constructor(times: ArrayLike<number>) {
    const sorted = Float64Array.from(times).sort();
    let length = 0;
    for (let i = 0, last = 0; i < sorted.length; i++) {
      if (sorted[i] <= last + SAME_TIME) continue;
      last = sorted[i];
      sorted[length++] = last;
    }
    this.times = sorted.slice(0, length);
  }

  /** The position of the last grid time at or before `time`; −1 for today. */
  indexOf(time: number): number {
    return countUpTo(this.times, time) - 1;
  }
}

/** How many of the ascending `values` are at most `bound`. */
export function countUpTo(values: ArrayLike<number>, bound: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= bound) low = middle + 1;
    else high = middle;
  }
  return low;
}
