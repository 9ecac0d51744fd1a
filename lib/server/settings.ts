import { availableParallelism } from 'node:os';
import type { RedisAddress } from '../cluster/address.js';
import type { Backend } from '../core/core.js';

/** Sizes are in bytes; work and deadlines in seconds. */
export interface Settings {
  host: string;
  port: number;
  token?: string;
  maxBody: number;
  maxBookBody: number;
  /** Estimated for one thread, by pricing/work.ts. It applies to each trade of a book too. */
  maxWork: number;
  maxBookWork: number;
  deadline: number;
  bookDeadline: number;
  /** Large requests that run at once. */
  concurrency: number;
  /** Requests that may wait, in each tier. */
  queue: number;
  /** JavaScript threads of each tier. */
  workers: number;
  backend?: Backend;
  threads?: number;
  logRequests?: boolean;
  /** The cluster that takes the long simulations of large requests, and the seconds to wait for it. */
  redis?: RedisAddress;
  redisWait: number;
}

export const DEFAULTS = {
  host: '127.0.0.1',
  port: 8080,
  maxBody: 2 ** 20,
  maxBookBody: 2 ** 25,
  maxWork: 30,
  maxBookWork: 1800,
  deadline: 60,
  bookDeadline: 1800,
  concurrency: 8,
  queue: 256,
  redisWait: 10,
  workers: Math.min(Math.ceil(availableParallelism() / 2), 4),
} satisfies Settings;

export const POST_ROUTES = [
  'price',
  'book',
  'portfolio',
  'calibrate',
  'implied-volatility',
] as const;
export type Route = (typeof POST_ROUTES)[number];

/** Whether a route takes many trades, and so has a book's limits. */
export const isLong = (route: Route): boolean => route === 'book' || route === 'portfolio';

/** A request is small while its body, in bytes, and its work, in seconds, are within these. */
export const SMALL = { body: 2 ** 18, bookBody: 2 ** 16, work: 0.25 } as const;
