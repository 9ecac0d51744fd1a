import { fileError } from '../book/faults.js';
import { isZip } from '../book/workbook.js';
import { QuasipathError } from '../errors.js';

/** Searched for a delimiter. */
const HEAD_BYTES = 4096;

/**
 * `curl -d @book.csv` strips the line ends, which leaves a header with no trades under it.
 * @param cause Why the book could not be read, if it could not. A fault in one field is not due to this.
 */
export function checkLineEnds(body: Uint8Array, cause?: unknown): void {
  if (cause !== undefined && !(cause instanceof QuasipathError && cause.path === '')) return;
  if (body.includes(0x0a) || body.includes(0x0d) || isZip(body)) return;
  if (!/^[^[{]*[,;\t|]/.test(Buffer.from(body.subarray(0, HEAD_BYTES)).toString())) return;
  throw fileError(
    'the body has no line ends, and so no trades; curl -d strips them, so send the file with --data-binary',
  );
}
