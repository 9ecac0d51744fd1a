/** What a worker thread does with a body: read it, admit it and price it. */
import { attempt } from '../book/faults.js';
import { Override } from '../book/override.js';
import { readBook, readPortfolio, readRequest } from '../book/read.js';
import { readMarket } from '../book/read-market.js';
import { runBook } from '../book/run.js';
import { Totals } from '../book/total.js';
import type { BookResult, Overrides, ReadOptions, Trade } from '../book/types.js';
import { isZip, openFile } from '../book/workbook.js';
import { type BookFormat, writerOf } from '../book/write.js';
import type { Cluster } from '../cluster/caller.js';
import type { Computation } from '../core/computation.js';
import type { Backend, Core } from '../core/core.js';
import { runAsync } from '../core/run.js';
import { nextTurn, sliceIsOver } from '../core/turns.js';
import { QuasipathError, type Warning } from '../errors.js';
import { computePortfolio } from '../portfolio/portfolio.js';
import { computePrice } from '../pricing/price.js';
import type { PriceResult } from '../pricing/result.js';
import { printable } from '../report/printable.js';
import { type Admitted, admit, NANOSECONDS, tooMuchWork } from './admit.js';
import { admitPortfolio } from './admit-portfolio.js';
import { forHttp } from './faults.js';
import { checkLineEnds } from './line-ends.js';
import { QUESTIONS, type Question } from './questions.js';
import { type Route, type Settings, SMALL } from './settings.js';

export interface Task {
  route: Route;
  body: Uint8Array;
  reading: Omit<ReadOptions, 'onWarning'>;
  overrides: Overrides;
  /** The text of a market's file. */
  market?: string;
  format: Exclude<BookFormat, 'table'>;
  /** Whether to give up, with nothing sent, on finding the work to be large. */
  small: boolean;
}

/** The next part of a response's text, with counts of what it holds for the metrics. */
export interface Piece {
  /** A workbook comes as bytes, in one piece. */
  text: string | Uint8Array;
  priced: number;
  failed: number;
  samples: number;
  /** With a book's first piece. */
  survey?: Survey;
}

export interface Survey {
  trades: number;
  warnings: Warning[];
}

export type TaskSettings = Pick<Settings, 'maxWork' | 'maxBookWork' | 'threads'>;

/**
 * Thrown when a task proves too large for the small tier. It then starts again in the large tier,
 * which is safe because the same request always gives the same result.
 */
export class Outgrown extends Error {}

const READ_BYTES = 4096;

export class TaskRunner {
  private allowance: number;

  constructor(
    private readonly task: Task,
    private readonly core: Core,
    private readonly settings: TaskSettings,
    private readonly signal: AbortSignal,
    private readonly cluster?: Cluster,
  ) {
    this.allowance = task.small ? SMALL.work * NANOSECONDS : Infinity;
  }

  /** Yields all of the response but its last piece, which it returns. */
  async *run(): AsyncGenerator<Piece, Piece> {
    const { route } = this.task;
    if (route === 'price') return await this.priceRequest();
    if (route === 'portfolio') return await this.pricePortfolio();
    if (route === 'book') return yield* this.priceBook();
    return await this.answer(QUESTIONS[route]);
  }

  private async *priceBook(): AsyncGenerator<Piece, Piece> {
    const { body, small, format, reading } = this.task;
    // A short workbook may unpack to a long book, and one is read or written without a pause.
    if (small && (isZip(body) || format === 'xlsx')) throw new Outgrown();
    const survey: Survey = { trades: 0, warnings: [] };
    const trades = await this.openBook(survey.warnings);
    await this.survey(trades(survey.warnings), survey).catch((error: unknown) => {
      checkLineEnds(body, error);
      throw error;
    });
    if (survey.trades === 0) checkLineEnds(body);
    const writer = await writerOf(format, reading.keepColumns);
    const streams = !small && format !== 'xlsx';
    const nothing = { text: '', priced: 0, failed: 0, samples: 0 };
    const whole = { ...nothing, text: writer.header, survey };
    if (streams) yield whole;
    const totals = new Totals();
    for await (const outcome of this.outcomes(trades([]))) {
      const { result, error } = outcome;
      if (error) error.message = forHttp(error.message);
      totals.count(outcome);
      const [priced, failed] = result ? [1, 0] : [0, 1];
      const row = { text: writer.row(outcome), priced, failed, samples: result?.samples ?? 0 };
      if (streams) yield row;
      else {
        whole.text += row.text;
        for (const count of ['priced', 'failed', 'samples'] as const) whole[count] += row[count];
      }
    }
    const end = await writer.end(totals.list());
    if (streams) return { ...nothing, text: end };
    return { ...whole, text: typeof end === 'string' ? whole.text + end : end };
  }

  private async priceRequest(): Promise<Piece> {
    const warnings: Warning[] = [];
    const input = await readRequest([this.task.body], this.reading(warnings));
    const result = await this.price(this.admit(input), this.signal);
    return pieceOf(result, warnings, 1);
  }

  private async pricePortfolio(): Promise<Piece> {
    const { settings, core, signal } = this;
    const warnings: Warning[] = [];
    const input = await readPortfolio([this.task.body], this.reading(warnings));
    const admitted = await runAsync(admitPortfolio(input, settings, core.slowness), core, {
      signal,
    });
    const result = await this.compute(admitted, computePortfolio, signal);
    return pieceOf(result, warnings, result.trades.length);
  }

  private async answer({ shape, admit }: Question): Promise<Piece> {
    const warnings: Warning[] = [];
    const input = await readRequest([this.task.body], this.reading(warnings), shape);
    const { work, computation } = admit(input, this.settings.maxWork);
    if (work > this.allowance) throw new Outgrown();
    const result = await runAsync(computation, this.core, { signal: this.signal });
    const all = { ...result, warnings: [...warnings, ...result.warnings] };
    return { text: `${printable(JSON.stringify(all))}\n`, priced: 0, failed: 0, samples: 0 };
  }

  /**
   * Reads the book through before pricing any of it, while a fault in the file or too much work can
   * still be answered with an error status.
   */
  private async survey(trades: AsyncIterable<Trade>, survey: Survey): Promise<void> {
    const { maxBookWork } = this.settings;
    let work = 0;
    for await (const trade of trades) {
      await this.pause();
      survey.trades++;
      const admitted = trade.error ?? attempt(() => this.admit(trade.request));
      if (!(admitted instanceof QuasipathError)) work += admitted.least;
      if (work > maxBookWork * NANOSECONDS) {
        throw tooMuchWork(
          '',
          work,
          maxBookWork,
          `that is by line ${trade.line}, so split the book`,
        );
      }
    }
    if (work > this.allowance) throw new Outgrown();
  }

  /** Returns a function that reads the book from its start. */
  private async openBook(
    warnings: Warning[],
  ): Promise<(warnings: Warning[]) => AsyncIterable<Trade>> {
    const { body, reading, overrides, market: text } = this.task;
    const override = new Override({ ...overrides, dateOrder: reading.dateOrder });
    const market =
      text === undefined ? undefined : await readMarket([text], this.reading(warnings));
    const workbook = isZip(body) ? await openFile([body]) : undefined;
    return (found) =>
      override.applyToAll(readBook(workbook ?? this.bytes(), this.reading(found), market));
  }

  private outcomes(trades: AsyncIterable<Trade>): AsyncIterable<BookResult> {
    return runBook(trades, (request, signal) => this.price(this.admit(request), signal), {
      threads: this.settings.threads,
      signal: this.signal,
    });
  }

  private reading(warnings: Warning[]): ReadOptions {
    return {
      ...this.task.reading,
      onWarning: ({ code, message }) => warnings.push({ code, message: forHttp(message) }),
    };
  }

  /**
   * The body in small pieces. It is all in memory, so without the pauses here, reading a long book
   * would hold up the other requests on this thread.
   */
  private async *bytes(): AsyncGenerator<Uint8Array, void> {
    const { body } = this.task;
    for (let at = 0; at < body.length; at += READ_BYTES) {
      await this.pause();
      yield body.subarray(at, at + READ_BYTES);
    }
  }

  private async pause(): Promise<void> {
    if (sliceIsOver()) await nextTurn();
    if (this.signal.aborted) throw new QuasipathError('aborted', '', 'the book was aborted');
  }

  private admit(input: unknown): Admitted {
    return admit(input, this.settings.maxWork, this.core.slowness);
  }

  private price(admitted: Admitted, signal: AbortSignal): Promise<PriceResult> {
    return this.compute(admitted, computePrice, signal);
  }

  private async compute<Request, Result extends Answer>(
    { request, planning, least, cap }: Admitted<Request>,
    compute: (request: Request, backend: Backend) => Computation<Result>,
    signal: AbortSignal,
  ): Promise<Result> {
    const { core, cluster, settings } = this;
    if (least > this.allowance) throw new Outgrown();
    this.allowance -= planning;
    const computation = this.metered(compute(request, core.backend));
    const result = await (cluster?.split(() => computation) ??
      runAsync(computation, core, { threads: settings.threads, signal }));
    if (cap !== undefined && !result.converged && result.warnings.some(isOutOfBudget)) {
      const message = `this server's limit on work set maxSamples to ${cap}`;
      result.warnings.push({ code: 'budget-capped', message });
    }
    return result;
  }

  /**
   * Charges each step's cost to the allowance before the step starts, and gives up when that is
   * spent. Under a tolerance, the work is not known in advance.
   */
  private *metered<T>(computation: Computation<T>): Computation<T> {
    for (let reply: unknown; ; ) {
      const { done, value: step } = computation.next(reply);
      if (done) return step;
      if (typeof step === 'object' && 'work' in step) {
        this.allowance -= step.cost * this.core.slowness;
        if (this.allowance < 0) throw new Outgrown();
      }
      reply = yield step;
    }
  }
}

type Answer = Pick<PriceResult, 'converged' | 'warnings' | 'samples'>;

/** @param warnings Those from reading the body. */
function pieceOf(result: Answer, warnings: readonly Warning[], priced: number): Piece {
  result.warnings.unshift(...warnings);
  const text = `${printable(JSON.stringify(result))}\n`;
  return { text, priced, failed: 0, samples: result.samples };
}

const isOutOfBudget = ({ code }: Warning): boolean => code === 'not-converged';
