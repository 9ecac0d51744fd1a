// What the benchmarks do with a clock, and how they print.

/** The least and the median milliseconds of repeated calls, after one that warms up. */
export function time(work, { seconds = 0.5, least = 3 } = {}) {
  let result = work();
  const times = [];
  for (
    const end = performance.now() + 1000 * seconds;
    times.length < least || performance.now() < end;
  ) {
    const started = performance.now();
    result = work();
    times.push(performance.now() - started);
  }
  times.sort((a, b) => a - b);
  return { best: times[0], median: times[times.length >> 1], result };
}

/** Three significant digits, with no exponent. */
export const figure = (x) => x.toLocaleString('en', { maximumSignificantDigits: 3 });

/** Prints rows, whose numbers are rounded, as a Markdown table. */
export function printTable(title, header, rows) {
  const line = (cells) =>
    `| ${cells.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)).join(' | ')} |`;
  console.log(
    [`\n${title}\n`, line(header), line(header.map(() => '---')), ...rows.map(line)].join('\n'),
  );
}
