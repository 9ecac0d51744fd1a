/** What a client is told when there is no result. */
import { type ErrorCode, QuasipathError } from '../errors.js';

export interface Fault {
  code: ErrorCode | 'unauthorized' | 'not-found' | 'invalid-request' | 'deadline-exceeded';
  path: string;
  message: string;
}

/** Plain data, so that it can pass between threads. */
export interface Failure extends Fault {
  status: number;
  headers?: Record<string, string>;
  /** For the log alone. */
  stack?: string;
}

export class HttpError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function httpError(
  status: number,
  code: Fault['code'],
  message: string,
  headers?: Failure['headers'],
): HttpError {
  return new HttpError({ status, code, path: '', message, headers });
}

export function unavailable(message: string, retryAfter = 1): HttpError {
  return httpError(503, 'unavailable', message, { 'retry-after': String(retryAfter) });
}

/** The status that nginx logs for a client that left. Nobody receives it. */
export const CLIENT_LEFT = 499;

const STATUS: Partial<Record<ErrorCode, number>> = {
  'limit-exceeded': 422,
  unsupported: 422,
  'non-finite-result': 422,
  unavailable: 503,
  aborted: CLIENT_LEFT,
};

const FLAG =
  /--(encoding|decimal|date-(?:order|system)|(?:ignore|keep)-columns|(?:market-)?sheet)( (?=point|comma|dmy|mdy|ymd|190|"))?/g;

const camelCase = (flag: string): string => flag.replace(/-\w/, (end) => end[1].toUpperCase());

/** The readers' advice names flags and commands, which here are query parameters and routes. */
export function forHttp(message: string): string {
  return message
    .replace(FLAG, (_, flag: string, space) => `?${camelCase(flag)}${space ? '=' : ''}`)
    .replace('`quasipath book`', 'POST /book');
}

export function failureOf(error: unknown): Failure {
  if (error instanceof HttpError) return error.failure;
  if (error instanceof QuasipathError && error.code !== 'internal') {
    const { code, path, message } = error;
    const headers = code === 'unavailable' ? { 'retry-after': '1' } : undefined;
    return { status: STATUS[code] ?? 400, code, path, message: forHttp(message), headers };
  }
  const stack = error instanceof Error ? error.stack : String(error);
  const message = "a fault in Quasipath; the server's log has the details";
  return { status: 500, code: 'internal', path: '', message, stack };
}
