import type { RunOptions } from '../core/run.js';
import type { QuasipathError, Warning } from '../errors.js';
import type { PriceRequest } from '../pricing/request.js';
import type { PriceResult } from '../pricing/result.js';

export type DecimalMark = 'point' | 'comma';
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** What a file cannot always say about itself. */
export interface ReadOptions {
  /** A WHATWG label such as `windows-1251`. A byte-order mark takes precedence. */
  encoding?: string;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** CSV columns that are no part of a request. */
  ignoreColumns?: readonly string[];
  /** Told of anything assumed or skipped in the file. By default, `process.emitWarning`. */
  onWarning?: (warning: Warning) => void;
}

/** A Node.js or web stream, or any other iterable of a file's pieces. */
export type ByteSource = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

export interface TradeLabel {
  id: string | null;
  /** The line on which the trade starts; for an iterable of requests, its position from 1. */
  line: number;
}

/** A trade as read. Its request has yet to be validated. */
export type Trade = TradeLabel &
  ({ request: unknown; error?: undefined } | { request?: undefined; error: QuasipathError });

export type Outcome<Result> = TradeLabel &
  ({ result: Result; error?: undefined } | { result?: undefined; error: QuasipathError });

export type BookRequest = PriceRequest & { id?: string | number };

/** A file's path, its bytes, a stream of them, or requests. */
export type BookSource =
  string | URL | Uint8Array | ByteSource | Iterable<BookRequest> | AsyncIterable<BookRequest>;

export interface BookOptions extends ReadOptions, Omit<RunOptions, 'onProgress'> {
  /** Trades in flight: 8 by default, or 1 where `threads` is fewer than the processors. */
  concurrency?: number;
}

export type BookResult = Outcome<PriceResult>;
