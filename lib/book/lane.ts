/**
 * What one thread of a long book runs: the main thread calls it, and a worker serves it.
 *
 * Import this file only dynamically: the bundler then gives it a file of its own, at `url`.
 */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Backend, Core } from '../core/core.js';
import { chooseCore } from '../core/native.js';
import { type ErrorCode, QuasipathError } from '../errors.js';
import { pricingApi } from '../pricing/api.js';
import type { PriceRequest } from '../pricing/request.js';
import type { PriceResult } from '../pricing/result.js';

export const url = import.meta.url;

/** An error loses its class and its own fields between threads, so a trade's travels as data. */
export type Answer =
  | { result: PriceResult }
  | { fault: { code: ErrorCode; path: string; message: string } }
  | { crash: unknown };

/**
 * Other lanes keep the other processors busy, so work stays on this thread until it is this many
 * times the usual size for handing over: some 10 ms. A large trade still gets every processor.
 */
const PATIENCE = 50;

export function lanePricer(
  backend: Backend,
): (request: unknown, signal?: AbortSignal) => Promise<PriceResult> {
  const shared = chooseCore(backend);
  const core: Core = {
    ...shared,
    slowness: shared.slowness / PATIENCE,
    run: (work) => shared.run(work, 1),
  };
  const { price } = pricingApi(() => core);
  return (request, signal) => price(request as PriceRequest, { signal });
}

function answerOf(error: unknown): Answer {
  if (!(error instanceof QuasipathError)) return { crash: error };
  const { code, path, message } = error;
  return { fault: { code, path, message } };
}

/** Answers in the order asked, one trade at a time, so that each one's plan dies young. */
function serve(port: MessagePort, backend: Backend): void {
  const price = lanePricer(backend);
  let last = Promise.resolve();
  port.on('message', (request: unknown) => {
    last = last.then(async () =>
      port.postMessage(await price(request).then((result) => ({ result }), answerOf)),
    );
  });
  port.postMessage('ready');
}

if (parentPort && workerData?.quasipathLane) serve(parentPort, workerData.quasipathLane);
