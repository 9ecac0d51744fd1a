/** Produces a block of points at a time, one point per lane. */
export interface PointSource {
  /** Moves to the block that starts at `first`, a multiple of the number of lanes. */
  seek(replicate: number, first: number): void;
  /** Writes coordinate j of the block's points to row rows[j], for j in [from, to). `from` is even. */
  fill(from: number, to: number, data: Float64Array, rows: Int32Array): void;
}

export const CELL = 2 ** -32;
