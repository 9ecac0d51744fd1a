import type { SequencePlan } from '../../sequence-plan.js';
import { CELL, type PointSource } from './source.js';
import { replicateKey, threefry } from './threefry.js';

/** Coordinates 2p and 2p + 1 of point i are Threefry's words at (i, p). */
export class RandomSource implements PointSource {
  private key: Uint32Array = new Uint32Array(2);
  private first = 0;
  private readonly words = new Uint32Array(2);

  constructor(
    private readonly plan: SequencePlan,
    private readonly lanes: number,
  ) {}

  seek(replicate: number, first: number): void {
    this.key = replicateKey(this.plan.key, replicate);
    this.first = first;
  }

  fill(from: number, to: number, data: Float64Array, rows: Int32Array): void {
    const { lanes, words } = this;
    for (let j = from; j < to; j += 2) {
      for (let lane = 0; lane < lanes; lane++) {
        threefry(this.key, this.first + lane, j >> 1, words);
        data[rows[j] * lanes + lane] = (words[0] + 0.5) * CELL;
        if (j + 1 < to) data[rows[j + 1] * lanes + lane] = (words[1] + 0.5) * CELL;
      }
    }
  }
}
