/** Rows of numbers on standard output, made no faster than their reader takes them. */
import { ProgressBar } from './progress.js';

export interface NumberTable {
  header: string[] | undefined;
  rows: number;
  columns: number;
  /** Rows [from, to), row-major. */
  take(from: number, to: number): Promise<Float64Array>;
}

/** The numbers that are computed and written at a time. */
const CHUNK_VALUES = 2 ** 16;
/** The native core computes whole blocks of points, however few are wanted. */
const LEAST_CHUNK = 32;

function write(text: string): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(text, resolve));
}

/** Each number has the fewest digits that read back as the same bits. */
export async function streamCsv(table: NumberTable, showProgress: boolean): Promise<void> {
  const { header, rows, columns } = table;
  const chunk = LEAST_CHUNK * Math.ceil(CHUNK_VALUES / columns / LEAST_CHUNK);
  // On one terminal, a bar would be drawn over the rows.
  const bar = new ProgressBar(showProgress && !process.stdout.isTTY);
  if (header) await write(`${header.join()}\n`);
  try {
    for (let from = 0; from < rows; from += chunk) {
      const to = Math.min(from + chunk, rows);
      const values = await table.take(from, to);
      let text = '';
      for (let at = 0; at < values.length; at += columns)
        text += `${values.subarray(at, at + columns).join()}\n`;
      await write(text);
      bar.update({ fraction: to / rows, detail: `${to} of ${rows} rows` });
    }
  } finally {
    bar.stop();
  }
}
