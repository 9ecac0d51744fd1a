import type { Range } from '../core.js';

/** Work that yields often, with the share that is done where it knows it. */
export type Task<T = void> = Generator<number | undefined, T, undefined>;

/** Rows of lanes: lane l of row r, which belongs to path l, is data[r·lanes + l]. */
export interface Block {
  data: Float64Array;
  lanes: number;
}

/** An aligned block of points, of which lanes [from, to) lie inside a range. */
export interface Cover {
  first: number;
  from: number;
  to: number;
}

export function* coversOf({ first, count }: Range, lanes: number): Generator<Cover> {
  const end = first + count;
  for (let at = first - (first % lanes); at < end; at += lanes) {
    yield { first: at, from: Math.max(first - at, 0), to: Math.min(end - at, lanes) };
  }
}
