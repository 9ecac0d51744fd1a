import type { Computation, Progress } from './computation.js';

/** Runs one computation as a part of a larger one, and turns its progress into that of the whole. */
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
