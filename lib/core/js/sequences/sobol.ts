/** Sobol points in Gray-code order. native/sequences/sobol-inl.h explains the scrambles. */
import type { SequencePlan } from '../../sequence-plan.js';
import { reverseBits, scrambleNested } from './hash.js';
import { RunOrder } from './order.js';
import { CELL, type PointSource } from './source.js';
import { drawKeys, replicateKey } from './threefry.js';

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export class SobolSource implements PointSource {
  /** Each dimension's 32 direction numbers; those of the bits in `ready` are prepared. */
  private readonly directions: Int32Array;
  private readonly keys: Int32Array;
  private readonly keysPerDimension: number;
  private readonly base: Int32Array;
  /** The dimensions whose points come in their own order. */
  private readonly ordered: number;
  private readonly order: RunOrder;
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
    this.order = new RunOrder(plan, lanes);
    this.ordered = Math.min(plan.dimension, this.order.supercube.group);
  }

  seek(replicate: number, first: number): void {
    if (replicate !== this.replicate) this.startReplicate(replicate);
    const { base, directions, ordered } = this;
    if (ordered < base.length) this.order.seek(first);
    const code = first ^ (first >>> 1);
    for (let changed = code ^ this.code; changed !== 0; changed &= changed - 1) {
      const bit = lowestBit(changed);
      this.prepare(bit);
      for (let j = 0; j < ordered; j++) base[j] ^= directions[32 * j + bit];
    }
    this.code = code;
  }

  fill(from: number, to: number, data: Float64Array, rows: Int32Array): void {
    const { lanes, directions, keys } = this;
    const inCell = this.plan.centred ? 0.5 : 0;
    const nested = this.plan.randomization === 'owen';
    const shifted = this.plan.randomization === 'shift';
    for (let j = from; j < to; j++) {
      const row = rows[j] * lanes;
      const shift = shifted ? keys[2 * j] : 0;
      const indices = j < this.ordered ? undefined : this.order.indicesFor(j);
      let x = this.base[j];
      for (let lane = 0; lane < lanes; lane++) {
        if (indices) x = this.combineDirections(j, indices[lane]);
        else if (lane > 0) x ^= directions[32 * j + lowestBit(lane)];
        const word = nested
          ? reverseBits(scrambleNested(x, keys[2 * j], keys[2 * j + 1]))
          : x + shift;
        data[row + lane] = ((word >>> 0) + inCell) * CELL;
      }
    }
  }

  private combineDirections(j: number, index: number): number {
    let x = this.base[j];
    for (let code = index ^ (index >>> 1); code !== 0; code &= code - 1) {
      const bit = lowestBit(code);
      this.prepare(bit);
      x ^= this.directions[32 * j + bit];
    }
    return x;
  }

  private startReplicate(replicate: number): void {
    const { randomization, dimension } = this.plan;
    const { keys, keysPerDimension } = this;
    const shifted = randomization === 'linear' || randomization === 'digital-shift';
    const key = replicateKey(this.plan.key, replicate);
    drawKeys(key, 0, keysPerDimension / 2, keys);
    this.order.startReplicate(key);
    for (let j = 0; j < dimension; j++) this.base[j] = shifted ? keys[j * keysPerDimension] : 0;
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
      let direction = table[32 * (j % this.ordered) + bit];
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
