import type { RunOptions } from '../core/run.js';
import type { QuasipathError, Warning } from '../errors.js';
import type { Estimate } from '../math/statistics.js';
import type { PriceRequest } from '../pricing/request.js';
import type { PriceResult } from '../typed-results.js';
import type { Frozen } from '../typing.js';

export type DecimalMark = 'point' | 'comma';
export type DateOrder = 'dmy' | 'mdy' | 'ymd';
/** The year from which a spreadsheet counts the serial numbers of its dates. */
export type DateSystem = 1900 | 1904;

/** What a file cannot always say about itself. */
export interface ReadOptions {
  /** A WHATWG label such as `windows-1251`. A byte-order mark takes precedence. */
  encoding?: string;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** For dates written as serial numbers, such as 46556. */
  dateSystem?: DateSystem;
  /** Columns that are no part of a request. */
  ignoreColumns?: readonly string[];
  /** Columns, or fields of a trade in JSON, that go through to the results as text. */
  keepColumns?: readonly string[];
  /** The workbook's sheet of trades. By default, the first that has a book's header. */
  sheet?: string;
  /** The sheet that holds the market: in the market's workbook, or else in the book's own. */
  marketSheet?: string;
  /** Told of anything assumed or skipped in the file. By default, `process.emitWarning`. */
  onWarning?: (warning: Warning) => void;
}

/** A Node.js or web stream, or any other iterable of a file's pieces. */
export type ByteSource = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

export interface Row {
  line: number;
  cells: string[];
  /** In a workbook, the cells that hold numbers and not text. Their decimal mark is a point. */
  numeric?: boolean[];
  /** Why the cells cannot be trusted to lie under their names. */
  fault?: QuasipathError;
}

export interface Sheet {
  name: string;
  hidden: boolean;
  dateSystem: DateSystem;
  /** Those that hold anything, from the top. */
  rows(): Generator<Row, void>;
}

export interface TradeLabel {
  id: string | null;
  /** The line on which the trade starts; for an iterable of requests, its position from 1. */
  line: number;
  /** Negative for a sale. */
  quantity?: number;
  currency?: string;
  /** The cells of `keepColumns`. */
  kept?: Record<string, string>;
}

/** A trade as read. Its request has yet to be validated. */
export type Trade = TradeLabel & { warnings?: Warning[] } & (
    | { request: unknown; error?: undefined }
    | { request?: undefined; error: QuasipathError }
  );

export type Outcome<Result> = TradeLabel &
  (
    | { result: Result; position?: Estimate; error?: undefined }
    | { result?: undefined; position?: undefined; error: QuasipathError }
  );

type Model = PriceRequest['model'];

/** With a market, a trade's `model` holds only what differs from the market's. */
export type BookRequest = (
  | PriceRequest
  | (Omit<PriceRequest, 'model'> & { model?: Partial<Model> })
) & {
  id?: string | number;
  quantity?: number;
  side?: 'buy' | 'sell';
  currency?: string;
  underlyings?: readonly string[];
};

/** A file's path or bytes, or a model whose `assets` have names. */
export type MarketSource =
  string | URL | Uint8Array | Frozen<Model | { valuationDate?: string; model: Model }>;

/** The sum of the positions in one currency. Its error bar holds however their errors are correlated. */
export interface BookTotal extends Estimate {
  currency?: string;
  /** The trades that it includes. */
  trades: number;
  /** The trades that it leaves out, since they have no price. */
  failed: number;
}

/** A file's path, its bytes, a stream of them, or requests. */
export type BookSource =
  | string
  | URL
  | Uint8Array
  | ByteSource
  | Iterable<Frozen<BookRequest>>
  | AsyncIterable<Frozen<BookRequest>>;

export interface BookOptions extends ReadOptions, Omit<RunOptions, 'onProgress'> {
  /** Trades in flight: 8 by default, or 1 where `threads` is fewer than the processors. */
  concurrency?: number;
  market?: MarketSource;
  /** Called after the last trade, once for each currency, if the book has quantities. */
  onTotal?: (total: BookTotal) => void;
}

/** `result` is for one unit, and `position` for the `quantity`. */
export type BookResult = Outcome<PriceResult>;

export interface BookWriter {
  header: string;
  /** What can be written once this trade is known. */
  row(outcome: BookResult): string;
  end(totals: BookTotal[]): Promise<string | Uint8Array>;
}

/** Each replaces the request's field of the same name. */
export interface Overrides {
  points?: number;
  tolerance?: string;
  maxSamples?: number;
  replicates?: number;
  confidence?: string;
  seed?: number;
  sequence?: string;
  randomization?: string;
  construction?: string;
  greeks?: string;
  sensitivities?: string;
  valuationDate?: string;
}
