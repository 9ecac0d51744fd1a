/** The POST routes: from a body to a response, within a deadline. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import type * as z from 'zod/mini';
import type { DateSystem } from '../book/types.js';
import { columnList, possibleColumns } from '../book/words.js';
import { parse } from '../schema.js';
import { Bodies, checkValues } from './body.js';
import type { Engine } from './engine.js';
import { CLIENT_LEFT, failureOf, type HttpError, httpError } from './faults.js';
import type { Metrics } from './metrics.js';
import { BookResponse, JSON_TYPE, refuse } from './respond.js';
import { bookQuery, priceQuery } from './schemas.js';
import { isLong, type Settings } from './settings.js';
import type { Piece, Task } from './tasks.js';

type Query = z.output<typeof bookQuery>;

function queryOf(request: FastifyRequest, route: Task['route']): Query {
  const query = { ...(request.query as Record<string, unknown>) };
  if (Number(query.deadline) > 0) query.deadline = Number(query.deadline);
  return parse(route === 'book' ? bookQuery : priceQuery, query, 'query');
}

function readingOf({ raw: { headers } }: FastifyRequest, query: Query): Task['reading'] {
  const charset = /;\s*charset="?([\w.:-]+)/i.exec(headers['content-type'] ?? '')?.[1];
  const { encoding = charset, decimal, dateOrder, sheet, marketSheet, ignoreColumns = [] } = query;
  const names = possibleColumns([ignoreColumns].flat());
  const keepColumns = columnList([query.keepColumns ?? []].flat());
  const dateSystem = query.dateSystem && (Number(query.dateSystem) as DateSystem);
  const ambiguities = { encoding, decimal, dateOrder, dateSystem };
  return { ...ambiguities, sheet, marketSheet, ignoreColumns: names, keepColumns };
}

function formatOf({ headers: { accept = '' } }: FastifyRequest, query: Query): Task['format'] {
  return query.format ?? (/^\s*text\/csv/i.test(accept) ? 'csv' : 'jsonl');
}

/** A worker notices an abort only between steps. The client need not wait for that. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    work.then(resolve, reject);
  });
}

export class PricingRoutes {
  private readonly bodies: Bodies;
  private readonly inFlight = new Map<AbortController, Promise<void>>();

  constructor(
    private readonly engine: Engine,
    private readonly metrics: Metrics,
    private readonly settings: Settings,
  ) {
    this.bodies = new Bodies(Math.max(settings.maxBody, settings.maxBookBody));
  }

  handle(route: Task['route'], request: FastifyRequest, reply: FastifyReply): void {
    const query = queryOf(request, route);
    const longest = isLong(route) ? this.settings.bookDeadline : this.settings.deadline;
    const deadline = Math.min(query.deadline ?? longest, longest);
    const control = new AbortController();
    const timer = setTimeout(() => {
      const message = `the deadline of ${deadline} s passed, and the work was cancelled`;
      control.abort(httpError(504, 'deadline-exceeded', message));
    }, 1000 * deadline);
    const leave = (): void => control.abort(httpError(CLIENT_LEFT, 'aborted', 'the client left'));
    // Listens on the socket, because a pipelined response that is waiting behind another gets no
    // "close" event when the client leaves.
    const { socket } = request.raw;
    socket.setMaxListeners(0).once('close', leave);

    const reading = readingOf(request, query);
    const { valuationDate, greeks, tolerance, market } = query;
    const overrides = { valuationDate, greeks, tolerance };
    const task = { route, reading, overrides, market, format: formatOf(request, query) };
    const answered = this.answer(task, reply, control.signal).finally(() => {
      clearTimeout(timer);
      socket.off('close', leave);
      this.inFlight.delete(control);
    });
    this.inFlight.set(control, answered);
  }

  /** Resolves when every request now in hand has been answered. */
  async settled(): Promise<void> {
    await Promise.all(this.inFlight.values());
  }

  cancelAll(reason: HttpError): void {
    for (const control of this.inFlight.keys()) control.abort(reason);
  }

  private async answer(
    task: Omit<Task, 'body' | 'small'>,
    reply: FastifyReply,
    signal: AbortSignal,
  ): Promise<void> {
    const limit = isLong(task.route) ? this.settings.maxBookBody : this.settings.maxBody;
    const book = new BookResponse(reply, task.format, task.reading.keepColumns);
    const sink = async (piece: Piece): Promise<void> => {
      if (signal.aborted) return;
      this.metrics.count(piece);
      if (task.route === 'book') await book.write(piece);
      else reply.type(JSON_TYPE).send(piece.text);
    };
    const work = this.bodies.hold(reply.request.raw, limit, signal, (body) => {
      if (task.route !== 'book') checkValues(body, limit);
      return this.engine.run({ ...task, body }, sink, signal);
    });
    try {
      await untilAborted(work.then(sink), signal);
      if (task.route === 'book') book.end();
    } catch (error) {
      if (book.started) book.breakOff(failureOf(error));
      else refuse(reply, failureOf(error));
    }
  }
}
