import { reverseBits } from './hash.js';
import { IndexedSource } from './order.js';
import { CELL } from './source.js';

/** Point i is φ(i)·z modulo 1, where φ reverses the bits. */
export class LatticeSource extends IndexedSource {
  protected fillRow(j: number, data: Float64Array, row: number): void {
    const { centred, randomization, table, tent } = this.plan;
    const indices = this.order.indicesFor(j);
    const component = table[j % this.order.supercube.group];
    const shift = randomization === 'shift' ? this.keys[2 * j] : 0;
    const inCell = centred ? 0.5 : 0;
    for (let lane = 0; lane < indices.length; lane++) {
      const x = (Math.imul(reverseBits(indices[lane]), component) + shift) | 0;
      data[row + lane] = (((tent ? (x << 1) ^ (x >> 31) : x) >>> 0) + inCell) * CELL;
    }
  }
}
