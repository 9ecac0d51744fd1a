/** Writes refusals, and books as they are priced. */
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { FastifyReply } from 'fastify';
import { brokenOff } from '../book/write.js';
import type { QuasipathError, Warning } from '../errors.js';
import { printable, unicodeEscape } from '../report/printable.js';
import type { Failure } from './faults.js';
import { XLSX_TYPE } from './schemas.js';
import type { Piece, Task } from './tasks.js';

export const JSON_TYPE = 'application/json; charset=utf-8';
const BOOK_TYPES = {
  jsonl: 'application/x-ndjson',
  csv: 'text/csv; charset=utf-8',
  json: JSON_TYPE,
  xlsx: XLSX_TYPE,
};

/** How long a client has to take its last bytes, or to finish sending a body that was refused. */
export const LINGER_MS = 2000;
/** A reset discards what the client has not read, so it waits for this long after the last row. */
const RESET_MS = 500;
/** Clients and proxies refuse more than a few kilobytes of headers. */
const WARNINGS = { shown: 6, characters: 500 };

/** What a request ended in, where that is not a result. For the metrics and the log. */
export const failures = new WeakMap<FastifyReply, Failure>();

export function refuse(reply: FastifyReply, failure: Failure): FastifyReply {
  const { status, code, path, message, headers = {} } = failure;
  failures.set(reply, failure);
  const body = Buffer.from(`${printable(JSON.stringify({ error: { code, path, message } }))}\n`);
  reply.code(status).headers(headers).type(JSON_TYPE);
  const incoming = reply.request.raw;
  const { 'content-length': length, 'transfer-encoding': chunked } = incoming.headers;
  if (incoming.complete || incoming.destroyed || !(length || chunked)) return reply.send(body);

  // Closing during an upload resets the connection, and the client never reads the error. So the
  // rest of the upload is discarded, for up to LINGER_MS, before the response ends.
  async function* thenDiscard(): AsyncGenerator<Buffer, void> {
    yield body;
    await finished(incoming.resume(), { signal: AbortSignal.timeout(LINGER_MS) }).catch(() =>
      incoming.socket.end(() => incoming.destroy()),
    );
  }
  return reply.header('content-length', body.length).send(Readable.from(thenDiscard()));
}

function warningHeaders(warnings: Warning[]): string[] {
  const lines = warnings
    .slice(0, WARNINGS.shown)
    .map(({ code, message }) => `${code}: ${message}`.replace(/[^ -~]/g, unicodeEscape))
    .map((line) => line.slice(0, WARNINGS.characters));
  const others = warnings.length - lines.length;
  return others > 0 ? [...lines, `more-warnings: and ${others} more`] : lines;
}

export class BookResponse {
  private rows = 0;

  constructor(
    private readonly reply: FastifyReply,
    private readonly format: Task['format'],
    private readonly kept: readonly string[] = [],
  ) {}

  get started(): boolean {
    return this.reply.raw.headersSent;
  }

  /** Resolves once the text has been handed to the operating system. */
  write({ text, survey, priced, failed }: Piece): Promise<void> {
    this.rows += priced + failed;
    const { raw } = this.reply;
    if (survey) {
      this.reply.hijack();
      raw.writeHead(200, {
        'content-type': BOOK_TYPES[this.format],
        'quasipath-trades': survey.trades,
        'quasipath-warning': warningHeaders(survey.warnings),
      });
    }
    return new Promise((resolve) => raw.write(text, () => resolve()));
  }

  end(): void {
    this.reply.raw.end();
  }

  /**
   * Ends a book that fails after its 200 was sent. A last row gives the error, and the connection
   * closes without HTTP's final chunk, so that clients see a failure. HTTP/1.0, which nginx speaks
   * by default, has no chunks, and takes any orderly close for the end: there it is reset.
   */
  breakOff(failure: Failure): void {
    const { raw } = this.reply;
    failures.set(this.reply, failure);
    const error = failure as unknown as QuasipathError;
    const row = brokenOff(this.format, this.kept, this.rows, error);
    if (raw.chunkedEncoding) {
      raw.write(row, () => raw.socket?.end());
      setTimeout(() => raw.destroy(), LINGER_MS).unref();
      return;
    }
    raw.write(row);
    setTimeout(() => raw.socket?.resetAndDestroy(), RESET_MS);
  }
}
