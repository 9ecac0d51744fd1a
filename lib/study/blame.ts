import { QuasipathError } from '../errors.js';

/** An error about a price request's `method`, as one about the field that it was made from. */
export function blamed(error: unknown, path: string): unknown {
  if (!(error instanceof QuasipathError && /^method\b/.test(error.path))) return error;
  const reword = (text: string): string => text.replace(/^method\b/, path);
  return new QuasipathError(error.code, reword(error.path), reword(error.message), {
    cause: error,
  });
}
