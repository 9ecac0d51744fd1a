/** Flags and query parameters that replace fields of every request. */
import * as z from 'zod/mini';
import { QuasipathError } from '../errors.js';
import { type Method, type PriceRequest, requestSchema } from '../pricing/request.js';
import { resolveSampling } from '../pricing/sampling.js';
import { parse } from '../schema.js';
import { toleranceOf } from './columns.js';
import { attempt } from './faults.js';
import { respell } from './read.js';
import { type Fields, isRecord } from './tidy.js';
import type { Overrides, ReadOptions, Trade } from './types.js';

const fieldsSchema = z.partial(requestSchema);

function given(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

export class Override {
  private readonly method: Method;
  private readonly others: object;
  /** Fields of `method` that would conflict: `tolerance` where `points` is given, say. */
  private readonly displaced: string[];

  /** Refuses a value that no request could have. */
  constructor(settings: Overrides & Pick<ReadOptions, 'dateOrder'>) {
    const { points, maxSamples, replicates, confidence, seed, greeks, valuationDate } = settings;
    const { sequence, randomization, construction, sensitivities, dateOrder } = settings;
    const tolerance =
      settings.tolerance === undefined ? undefined : toleranceOf(settings.tolerance);
    const budget = { points, tolerance, maxSamples, replicates, confidence };
    const typed = given({
      method: given({ ...budget, seed, sequence, randomization, construction }),
      greeks,
      sensitivities,
      valuationDate,
    });
    const { method = {}, ...others } = parse(fieldsSchema, respell(typed, { dateOrder }));
    this.method = method;
    this.others = others;
    this.displaced = [
      ...(points === undefined ? [] : ['tolerance', 'maxSamples']),
      ...(tolerance === undefined ? [] : ['points']),
      ...(sequence === undefined ? [] : ['randomization']),
    ];
  }

  /** `price` validates the result. */
  apply(request: unknown): PriceRequest {
    if (!isRecord(request)) return request as PriceRequest;
    const { method = {} } = request;
    if (!isRecord(method)) return request as PriceRequest;
    const kept = Object.entries(method).filter(([name]) => !this.displaced.includes(name));
    const merged = { ...Object.fromEntries(kept), ...this.method };
    return { ...request, ...this.others, method: merged } as PriceRequest;
  }

  /**
   * Overrides that clash with each other, such as a randomization that does not suit the sequence, end
   * the book with one error. A trade that names its own sequence or randomization may resolve the clash.
   */
  async *applyToAll(trades: AsyncIterable<Trade>): AsyncGenerator<Trade, void> {
    const clash = attempt(() => resolveSampling(this.method, 'method.'));
    for await (const trade of trades) {
      if (trade.error) {
        yield trade;
        continue;
      }
      const request = this.apply(trade.request);
      const isOwn = (field: 'sequence' | 'randomization'): boolean =>
        request?.method?.[field] !== this.method[field];
      if (clash instanceof QuasipathError && !isOwn('sequence') && !isOwn('randomization'))
        throw clash;
      yield { ...trade, request };
    }
  }
}
