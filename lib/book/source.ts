import { isUint8Array } from 'node:util/types';
import * as z from 'zod/mini';
import { BACKENDS } from '../core/core.js';
import { invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { PricingApi } from '../pricing/api.js';
import type { PriceRequest } from '../pricing/request.js';
import { list, object, oneOf, parse, whole } from '../schema.js';
import { fileBytes } from './file.js';
import { MAX_CONCURRENCY, READ_LIMITS } from './limits.js';
import type { BookMarket } from './market.js';
import { readBook } from './read.js';
import { marketOf, readMarket } from './read-market.js';
import { runBook } from './run.js';
import { Totals } from './total.js';
import { toTrade } from './trade.js';
import type { BookOptions, BookResult, BookSource, ByteSource, Trade } from './types.js';

const names = list(z.string('a name'), READ_LIMITS.columns, 0);
const callback = z.custom((value) => typeof value === 'function', 'a function');

const optionsSchema = z.partial(
  object({
    backend: oneOf(BACKENDS),
    threads: whole(1, LIMITS.threads),
    signal: z.instanceof(AbortSignal, { error: 'an AbortSignal' }),
    concurrency: whole(1, MAX_CONCURRENCY),
    encoding: z.string('the name of an encoding'),
    decimal: oneOf(['point', 'comma']),
    dateOrder: oneOf(['dmy', 'mdy', 'ymd']),
    dateSystem: z.literal([1900, 1904], '1900 or 1904'),
    ignoreColumns: names,
    keepColumns: names,
    sheet: z.string('a name'),
    market: z.unknown(),
    marketSheet: z.string('a name'),
    onWarning: callback,
    onTotal: callback,
  }),
);

function isIterable(source: unknown): source is Iterable<unknown> | AsyncIterable<unknown> {
  if (typeof source !== 'object' || source === null) return false;
  return Symbol.iterator in source || Symbol.asyncIterator in source;
}

async function loadMarket({ market, ...options }: BookOptions): Promise<BookMarket | undefined> {
  if (market === undefined) return undefined;
  if (isUint8Array(market)) return readMarket([market], options);
  const isPath = typeof market === 'string' || market instanceof URL;
  return isPath ? readMarket(fileBytes(market), options) : marketOf(market);
}

/** An iterable's first item tells a stream of bytes or text from a series of requests. */
async function* tradesOf(source: BookSource, options: BookOptions): AsyncGenerator<Trade, void> {
  const market = await loadMarket(options);
  const { keepColumns } = options;
  if (typeof source === 'string' || source instanceof URL) {
    return yield* readBook(fileBytes(source), options, market);
  }
  if (isUint8Array(source)) return yield* readBook([source], options, market);
  if (!isIterable(source)) {
    throw invalid('source', 'a path, a stream, or an iterable of requests', source);
  }
  const rest = (async function* (): AsyncGenerator<unknown, void> {
    yield* source;
  })();
  try {
    const first = await rest.next();
    if (first.done) return;
    const items = (async function* () {
      yield first.value;
      yield* rest;
    })();
    if (typeof first.value === 'string' || ArrayBuffer.isView(first.value)) {
      return yield* readBook(items as ByteSource, options, market);
    }
    let line = 0;
    for await (const fields of items)
      yield toTrade({ line: ++line, fields }, { market, keepColumns });
  } finally {
    await rest.return();
  }
}

export async function* priceSource(
  source: BookSource,
  options: BookOptions,
  price: PricingApi['price'],
): AsyncGenerator<BookResult, void> {
  parse(optionsSchema, options, 'options');
  const { backend, threads } = options;
  const totals = new Totals();
  const outcomes = runBook(
    tradesOf(source, options),
    (request, signal) => price(request as PriceRequest, { backend, threads, signal }),
    options,
  );
  for await (const outcome of outcomes) {
    totals.count(outcome);
    yield outcome;
  }
  for (const total of totals.list()) options.onTotal?.(total);
}
