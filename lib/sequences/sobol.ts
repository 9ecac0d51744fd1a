/** Sobol's direction numbers, from the initial numbers of Joe and Kuo (2008). */
import type { Computation } from '../core/computation.js';
import { PACKED_DIRECTIONS } from './sobol-table.js';

export const SOBOL_DIMENSIONS = 21_201;

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** Reads the table's fields in order; scripts/pack-sobol.mjs describes them. */
class BitReader {
  private position = 0;
  private buffer = 0;
  private bits = 0;

  read(width: number): number {
    for (; this.bits < width; this.bits += 6) {
      this.buffer = (this.buffer << 6) | BASE64.indexOf(PACKED_DIRECTIONS[this.position++]);
    }
    this.bits -= width;
    return (this.buffer >>> this.bits) & ((1 << width) - 1);
  }
}

const reader = new BitReader();
/** Pages of this that no dimension has reached cost no memory. */
const table = new Uint32Array(32 * SOBOL_DIMENSIONS);
let decoded = 0;

function decodeNext(): void {
  const v = table.subarray(32 * decoded, 32 * ++decoded);
  if (decoded === 1) {
    for (let k = 0; k < 32; k++) v[k] = 1 << (31 - k);
    return;
  }
  const degree = reader.read(5);
  const coefficients = reader.read(degree - 1);
  for (let k = 0; k < degree; k++) v[k] = (2 * reader.read(k) + 1) << (31 - k);
  for (let k = degree; k < 32; k++) {
    let direction = v[k - degree] ^ (v[k - degree] >>> degree);
    for (let rest = coefficients; rest !== 0; rest &= rest - 1) {
      direction ^= v[k - degree + 32 - Math.clz32(rest & -rest)];
    }
    v[k] = direction;
  }
}

/** Each dimension's 32 direction numbers in turn. */
export function* sobolDirections(dimension: number): Computation<Uint32Array> {
  while (decoded < dimension) {
    decodeNext();
    if (decoded % 128 === 0) yield;
  }
  return table.subarray(0, 32 * dimension);
}
