/** Sobol points in Gray-code order. native/sequences/sobol-inl.h explains the scrambles. */
import type { SequencePlan } from '../../sequence-plan.js';
import { CELL, type PointSource } from './source.js';
import { replicateKey, threefry } from './threefry.js';

function reverseBits(word: number): number {
  let x = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  x = ((x >>> 8) & 0x00ff00ff) | ((x & 0x00ff00ff) << 8);
  return (x >>> 16) | (x << 16);
}

function scrambleNested(reversed: number, addend: number, multiplier: number): number {
  let x = reversed ^ Math.imul(reversed, 0x3d20adea);
  x = Math.imul(x + addend, multiplier | 1);
  x ^= Math.imul(x, 0x05526c56);
  return x ^ Math.imul(x, 0x53a22864);
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export class SobolSource implements PointSource {
  /** Each dimension's 32 direction numbers; those of the bits in `ready` are prepared. */
  private readonly directions: Int32Array;
  private readonly keys: Int32Array;
  private readonly keysPerDimension: number;
  private readonly base: Int32Array;
  private replicate = -1;
  private code = 0;
  private ready = 0;

  constructor(
    private readonly plan: SequencePlan,
    private readonly lanes: number,
  ) {
    this.keysPerDimension = plan.randomization === 'linear' ? 34 : 2;
    this.directions = new Int32Array(32 * plan.dimension);
    this.keys = new Int32Array(this.keysPerDimension * plan.dimension);
    this.base = new Int32Array(plan.dimension);
  }

  seek(replicate: number, first: number): void {
    if (replicate !== this.replicate) this.startReplicate(replicate);
    const { base, directions } = this;
    const code = first ^ (first >>> 1);
    for (let changed = code ^ this.code; changed !== 0; changed &= changed - 1) {
      const bit = lowestBit(changed);
      this.prepare(bit);
      for (let j = 0; j < base.length; j++) base[j] ^= directions[32 * j + bit];
    }
    this.code = code;
  }

  fill(from: number, to: number, data: Float64Array, rows: Int32Array): void {
    const { lanes, directions, keys } = this;
    const inCell = this.plan.centred ? 0.5 : 0;
    const nested = this.plan.randomization === 'owen';
    for (let j = from; j < to; j++) {
      const row = rows[j] * lanes;
      let x = this.base[j];
      for (let lane = 0; lane < lanes; lane++) {
        if (lane > 0) x ^= directions[32 * j + lowestBit(lane)];
        const word = nested ? reverseBits(scrambleNested(x, keys[2 * j], keys[2 * j + 1])) : x;
        data[row + lane] = ((word >>> 0) + inCell) * CELL;
      }
    }
  }

  private startReplicate(replicate: number): void {
    const { randomization, dimension } = this.plan;
    const { keys, keysPerDimension } = this;
    const shifted = randomization === 'linear' || randomization === 'digital-shift';
    const key = replicateKey(this.plan.key, replicate);
    const words = new Uint32Array(2);
    for (let j = 0; j < dimension; j++) {
      for (let slot = 0; slot < keysPerDimension; slot += 2) {
        threefry(key, j, slot >> 1, words);
        keys[j * keysPerDimension + slot] = words[0];
        keys[j * keysPerDimension + slot + 1] = words[1];
      }
      this.base[j] = shifted ? keys[j * keysPerDimension] : 0;
    }
    if (randomization === 'linear') this.ready = 0;
    for (let bit = 0; 1 << bit < this.lanes; bit++) this.prepare(bit);
    this.replicate = replicate;
    this.code = 0;
  }

  private prepare(bit: number): void {
    if ((this.ready >>> bit) & 1) return;
    this.ready |= 1 << bit;
    const { randomization, dimension, table } = this.plan;
    for (let j = 0; j < dimension; j++) {
      let direction = table[32 * j + bit];
      if (randomization === 'owen') direction = reverseBits(direction);
      if (randomization === 'linear') direction = this.scrambleLinear(direction, bit, j);
      this.directions[32 * j + bit] = direction;
    }
  }

  private scrambleLinear(direction: number, lastDigit: number, j: number): number {
    const columns = j * this.keysPerDimension + 2;
    let product = 0;
    for (let digit = 0; digit <= lastDigit; digit++) {
      if ((direction >>> (31 - digit)) & 1) {
        product ^= (this.keys[columns + digit] | 0x80000000) >>> digit;
      }
    }
    return product;
  }
}
