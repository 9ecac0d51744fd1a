/** Running one computation as a part of a larger one. */
import type { Computation, Progress } from '../core/computation.js';
import { QuasipathError } from '../errors.js';

/** An error about a price request's `method`, as one about the field that it was made from. */
export function blamed(error: unknown, path: string): unknown {
  if (!(error instanceof QuasipathError && /^method\b/.test(error.path))) return error;
  const reword = (text: string): string => text.replace(/^method\b/, path);
  return new QuasipathError(error.code, reword(error.path), reword(error.message), {
    cause: error,
  });
}

/** Runs a part, and turns its progress into that of the whole. */
export function* within<T>(
  part: Computation<T>,
  whole: (progress: Progress) => Progress,
): Computation<T> {
  for (let reply: unknown; ; ) {
    const { done, value: step } = part.next(reply);
    if (done) return step;
    if (typeof step !== 'object') reply = yield step;
    else if ('progress' in step) reply = yield { progress: whole(step.progress) };
    else {
      const { report } = step;
      reply = yield { ...step, report: report && ((share) => whole(report(share))) };
    }
  }
}
