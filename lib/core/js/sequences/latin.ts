import { mix, reverseBits, scrambleNested } from './hash.js';
import { IndexedSource } from './order.js';
import { CELL } from './source.js';

/** A Latin hypercube. native/sequences/latin-inl.h explains its two forms. */
export class LatinSource extends IndexedSource {
  protected fillRow(j: number, data: Float64Array, row: number): void {
    const { points } = this.order.supercube;
    const indices = this.order.shuffled(j);
    const first = this.keys[2 * j];
    const second = this.keys[2 * j + 1];
    const turn = Math.floor((first >>> 0) * CELL * points);
    for (let lane = 0; lane < indices.length; lane++) {
      const index = indices[lane];
      if (points === 0) {
        data[row + lane] = ((reverseBits(scrambleNested(index, first, second)) >>> 0) + 0.5) * CELL;
        continue;
      }
      const stratum = index + turn < points ? index + turn : index + turn - points;
      const within = ((mix((mix(index ^ first) + second) | 0) >>> 0) + 0.5) * CELL;
      data[row + lane] = Math.min((stratum + within) / points, 1 - 2 ** -53);
    }
  }
}
