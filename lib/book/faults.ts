import { QuasipathError, type Warning } from '../errors.js';
import type { ReadOptions } from './types.js';

export function fileError(message: string): QuasipathError {
  return new QuasipathError('invalid-file', '', message);
}

export function tooLong(what: string, limit: number): QuasipathError {
  return new QuasipathError('limit-exceeded', '', `${what} is longer than ${limit} characters`);
}

/** Returns a refusal as a value, so that one bad trade does not stop the others. */
export function attempt<T>(read: () => T): T | QuasipathError {
  try {
    return read();
  } catch (error) {
    if (error instanceof QuasipathError) return error;
    throw error;
  }
}

export function warn({ onWarning }: ReadOptions, warning: Warning): void {
  if (onWarning) onWarning(warning);
  else process.emitWarning(warning.message, { type: 'QuasipathWarning', code: warning.code });
}

/** The error, with where in a file it arose before its message. */
export function placed(where: string, error: unknown): unknown {
  if (!(error instanceof QuasipathError)) return error;
  return new QuasipathError(error.code, error.path, `${where}: ${error.message}`);
}
