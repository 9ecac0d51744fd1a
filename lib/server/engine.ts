/**
 * Two tiers, each with its own queue and threads, so that a small request never waits for a large
 * one. A request with a short body tries the small tier first. If its work proves large, it starts
 * again in the large tier.
 */
import { connect } from '../cluster/redis.js';
import { chooseCore } from '../core/native.js';
import { HttpError } from './faults.js';
import { Queue } from './queue.js';
import { isLong, type Settings, SMALL } from './settings.js';
import type { Piece, Task } from './tasks.js';
import { type Sink, Thread } from './thread.js';
import type { Ending, WorkerSettings } from './worker.js';

/** Enough that a worker has requests to plan while others simulate. */
const SMALL_SLOTS_PER_WORKER = 16;
/** With every processor busy, HTTP goes first and large requests last. */
const NICENESS = { small: 5, large: 10 };

export interface Engine {
  backend: WorkerSettings['backend'];
  queues: Queue[];
  /** Gives `sink` all of the response but its last piece, which it returns. */
  run(task: Omit<Task, 'small'>, sink: Sink, signal: AbortSignal): Promise<Piece>;
  stop(): Promise<void>;
}

export async function startEngine(settings: Settings): Promise<Engine> {
  const { workers, concurrency, queue: places, maxWork, maxBookWork, threads } = settings;
  const { backend } = chooseCore(settings.backend);
  const { redis, redisWait } = settings;
  // A wrong address or password is found now, and not by the first large request.
  if (redis) (await connect(redis, redisWait, new AbortController().signal)).redis.disconnect();
  const { url } = await import('./worker.js');
  const crewOf = (niceness: number): Thread[] =>
    Array.from(
      { length: workers },
      () => new Thread(url, { backend, maxWork, maxBookWork, threads, redis, redisWait, niceness }),
    );
  const small = {
    queue: new Queue('small', workers * SMALL_SLOTS_PER_WORKER, places),
    crew: crewOf(NICENESS.small),
  };
  const large = { queue: new Queue('large', concurrency, places), crew: crewOf(NICENESS.large) };
  const all = [...small.crew, ...large.crew];
  const stop = async (): Promise<void> => {
    await Promise.all(all.map((thread) => thread.stop()));
  };
  try {
    await Promise.all(all.map((thread) => thread.start()));
  } catch (error) {
    await stop();
    throw error;
  }

  function attempt(task: Task, sink: Sink, signal: AbortSignal): Promise<Ending> {
    const { queue, crew } = task.small ? small : large;
    const idlest = (): Thread => crew.reduce((a, b) => (b.load < a.load ? b : a));
    return queue.run(() => idlest().run(task, sink, signal), signal);
  }

  return {
    backend,
    queues: [small.queue, large.queue],
    stop,
    async run(task, sink, signal) {
      const isShort = task.body.length <= (isLong(task.route) ? SMALL.bookBody : SMALL.body);
      for (let fits = isShort; ; fits = false) {
        const ending = await attempt({ ...task, small: fits }, sink, signal);
        if ('failure' in ending) throw new HttpError(ending.failure);
        if ('last' in ending) return ending.last;
      }
    },
  };
}
