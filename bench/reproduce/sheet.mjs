// Our figures beside a paper's, as Markdown, with whatever falls short of it counted.

/** An error may be this many times the paper's before it needs a cause. */
export const ALLOWED = 1.5;

export const scientific = (value) => value.toExponential(1);
export const counted = (count) => count.toLocaleString('en-US');

/**
 * A cause is `{ text, upTo }`. It explains a ratio only up to its bound, so that it cannot hide a
 * later fault in the same row.
 */
export class Sheet {
  flags = [];
  #notes = [];

  constructor(print = console.log) {
    this.print = print;
  }

  table(title, head, rows) {
    const line = (cells) => `| ${cells.join(' | ')} |`;
    const lines = [head, head.map(() => '---'), ...rows].map(line);
    const notes = this.#notes.splice(0).map((text, i) => `${i + 1}. ${text}`);
    this.print(
      [`### ${title}\n`, ...lines, ...(notes.length ? ['', ...notes] : []), ''].join('\n'),
    );
  }

  /** A cell for a ratio that should be at most `limit`. NaN passes nothing. */
  ratio(what, ratio, limit, cause) {
    const text = ratio < 0.01 ? scientific(ratio) : ratio.toFixed(2);
    if (ratio <= limit) return text;
    if (cause && ratio <= cause.upTo) {
      if (!this.#notes.includes(cause.text)) this.#notes.push(cause.text);
      return `${text} (note ${this.#notes.indexOf(cause.text) + 1})`;
    }
    this.flags.push(`${what}: ${text}, against a limit of ${cause?.upTo ?? limit}`);
    return `**${text} FLAG**`;
  }

  /** Our error over the paper's. */
  error(what, ours, theirs, cause) {
    return this.ratio(what, ours / theirs, ALLOWED, cause);
  }

  /** The error of `auto` over the best of the paper. No cause excuses it. */
  auto(what, ours, best) {
    return this.ratio(`auto, ${what}`, ours / best, 1);
  }

  /**
   * Where a paper has only words or a plot. Each claim is [words, ratio, limit, cause]: it holds if
   * the ratio of our own two errors is at most the limit.
   */
  claims(title, claims) {
    const rows = claims.map(([words, ratio, limit, cause]) => [
      words,
      this.ratio(words, ratio, limit, cause),
      limit,
    ]);
    this.table(title, ['the paper finds', 'our ratio', 'agrees up to'], rows);
  }
}
