/** Halton's and Faure's sequences. native/sequences/digital-inl.h and radix-inl.h explain them. */
import { below, GOLDEN, mix } from './hash.js';
import { IndexedSource } from './order.js';
import { CELL } from './source.js';

function hashAt(k: number, first: number, second: number): number {
  return mix(mix((first + Math.imul(k, GOLDEN)) | 0) ^ second);
}

function mixBits(digit: number, key: number, bits: number): number {
  if (digit >> bits !== 0) return digit;
  const x = Math.imul(digit, key | 1) & ((1 << bits) - 1);
  return x ^ (x >> ((bits >> 1) + 1));
}

function permute(digit: number, hash: number, base: number): number {
  if (digit === 0) return below(hash, base);
  const bits = 31 - Math.clz32(base);
  const other = mix((hash + GOLDEN) | 0);
  const mixed = base - 1 - mixBits(base - 1 - mixBits(digit, other, bits), hash, bits);
  return ((Math.imul(below(other, base - 1) + 1, mixed) + below(hash, base)) | 0) % base;
}

export class DigitalSource extends IndexedSource {
  /** Digit k of a lane is at k·lanes + lane. Those from `live` to `length` are zero. */
  private readonly digits = new Int32Array(32 * this.lanes);
  private readonly sums = new Int32Array(this.lanes);
  private base = 2;
  private live = 0;
  private length = 0;

  protected fillRow(j: number, data: Float64Array, row: number): void {
    const { kind, table, centred, randomization } = this.plan;
    const { digits, lanes } = this;
    const own = j % this.order.supercube.group;
    const base = table[own] | 0;
    let cells = 1;
    for (this.length = 0; cells < 2 ** 32; this.length++) cells *= base;
    this.base = base;
    this.expand(this.order.indicesFor(j));
    if (kind !== 'halton') this.multiplyPascal(own % base);
    if (kind === 'generalized-faure') this.multiplyTriangular(own, GOLDEN);
    this.randomize(j, j - own);

    const shift = randomization === 'shift' ? (this.keys[2 * j] >>> 0) * CELL * cells : 0;
    const offset = Math.floor(shift) + (centred ? 0.5 : 0);
    for (let lane = 0, end = this.length * lanes; lane < lanes; lane++) {
      let cell = 0;
      for (let at = lane; at < end; at += lanes) cell = cell * base + digits[at];
      cell += offset;
      data[row + lane] = (cell < cells ? cell : cell - cells) / cells;
    }
  }

  private expand(indices: Uint32Array): void {
    const { base, digits, lanes } = this;
    digits.fill(0, 0, this.length * lanes);
    this.live = 1;
    for (let lane = 0; lane < lanes; lane++) {
      let k = 0;
      for (let rest = indices[lane]; rest > 0; k++) {
        const quotient = Math.floor(rest / base);
        digits[k * lanes + lane] = rest - quotient * base;
        rest = quotient;
      }
      this.live = Math.max(this.live, k);
    }
  }

  private multiplyPascal(power: number): void {
    const { base, digits, lanes, live } = this;
    for (let low = 0; low < live - 1; low++) {
      for (let at = (live - 1) * lanes - 1; at >= low * lanes; at--) {
        digits[at] = ((digits[at] + Math.imul(digits[at + lanes], power)) | 0) % base;
      }
    }
  }

  private multiplyTriangular(first: number, second: number): void {
    const { base, digits, lanes, sums } = this;
    for (let k = this.length - 1; k >= 0; k--) {
      sums.fill(0);
      for (let c = 0; c <= k && c < this.live; c++) {
        const least = c === k ? 1 : 0;
        const entry = below(hashAt(32 * (k + 1) + c, first, second), base - least) + least;
        for (let lane = 0; lane < lanes; lane++) sums[lane] += digits[c * lanes + lane] * entry;
      }
      for (let lane = 0; lane < lanes; lane++) digits[k * lanes + lane] = sums[lane] % base;
    }
    this.live = this.length;
  }

  private randomize(j: number, groupStart: number): void {
    const { base, digits, lanes, length } = this;
    const kind = this.plan.randomization;
    const keyed = kind === 'permutation-per-digit' ? groupStart : j;
    const first = this.keys[2 * keyed];
    const second = this.keys[2 * keyed + 1];
    if (kind === 'none' || kind === 'shift') return;
    if (kind === 'owen') {
      this.scramble(first, second);
      return;
    }
    if (kind === 'linear') this.multiplyTriangular(first, second);
    const adds = kind === 'linear' || kind === 'digital-shift';
    for (let k = 0; k < length; k++) {
      const hash = hashAt(kind === 'permutation-per-dimension' ? 0 : k, first, second);
      const zero = below(hash, base);
      for (let at = k * lanes; at < (k + 1) * lanes; at++) {
        digits[at] = adds ? (digits[at] + zero) % base : permute(digits[at], hash, base);
      }
    }
  }

  private scramble(first: number, second: number): void {
    const { base, digits, lanes } = this;
    for (let lane = 0, end = this.length * lanes; lane < lanes; lane++) {
      for (let at = lane, hash = first; at < end; at += lanes) {
        const plain = digits[at];
        digits[at] = permute(plain, hash, base);
        hash = mix(((hash ^ second) + Math.imul(plain, GOLDEN)) | 0);
      }
    }
  }
}
