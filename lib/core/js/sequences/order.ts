/** The run orders of a Latin supercube. native/sequences/order-inl.h explains them. */
import type { SequencePlan, Supercube } from '../../sequence-plan.js';
import { mix } from './hash.js';
import type { PointSource } from './source.js';
import { drawKeys, replicateKey } from './threefry.js';

const ORDER_PAIR = 17;
const ONE_GROUP: Supercube = { group: 2 ** 20, base: 2, points: 0 };

function permuteBits(place: number, bits: number, addend: number, multiplier: number): number {
  const mask = bits === 0 ? 0 : -1 >>> (32 - bits);
  let x = place;
  for (let turn = 0; turn < 32; turn += 8) {
    const sum = x + ((addend >>> turn) | (addend << -turn));
    x = Math.imul(sum, (multiplier >>> turn) | (multiplier << -turn) | 1) & mask;
    x ^= x >>> ((bits + 1) >> 1);
  }
  return x >>> 0;
}

export class RunOrder {
  readonly supercube: Supercube;
  private readonly keys: Int32Array;
  private readonly starts: Uint32Array;
  private readonly places: Uint32Array;
  private readonly lasts: Uint32Array;
  private readonly indices: Uint32Array;
  private first = 0;
  private group = -1;

  constructor(plan: SequencePlan, lanes: number) {
    this.supercube = plan.supercube ?? ONE_GROUP;
    this.keys = new Int32Array(2 * Math.ceil(plan.dimension / this.supercube.group));
    this.starts = new Uint32Array(lanes);
    this.places = new Uint32Array(lanes);
    this.lasts = new Uint32Array(lanes);
    this.indices = new Uint32Array(lanes);
  }

  startReplicate(key: Uint32Array): void {
    drawKeys(key, ORDER_PAIR, 1, this.keys);
  }

  seek(first: number): void {
    const { base, points } = this.supercube;
    let start = 0;
    let end = points || 1;
    for (let lane = 0; lane < this.indices.length; lane++) {
      const index = points ? Math.min(first + lane, points - 1) : first + lane;
      while (index >= end) {
        start = end;
        end = Math.min(end * base, 2 ** 32);
      }
      this.starts[lane] = start;
      this.places[lane] = index - start;
      this.lasts[lane] = end - start - 1;
    }
    this.first = first;
    this.group = -1;
  }

  /** The block's indices for a dimension. The first group keeps its order. */
  indicesFor(dimension: number): Uint32Array {
    const { indices } = this;
    const group = Math.floor(dimension / this.supercube.group);
    if (group === this.group) return indices;
    if (group > 0) return this.shuffled(group);
    for (let lane = 0; lane < indices.length; lane++) indices[lane] = this.first + lane;
    this.group = 0;
    return indices;
  }

  shuffled(group: number): Uint32Array {
    const { indices, keys } = this;
    for (let lane = 0; lane < indices.length; lane++) {
      const last = this.lasts[lane];
      const addend = mix((this.starts[lane] + keys[2 * group]) | 0);
      let x = this.places[lane];
      do x = permuteBits(x, 32 - Math.clz32(last), addend, keys[2 * group + 1]);
      while (x > last);
      indices[lane] = this.starts[lane] + x;
    }
    this.group = group;
    return indices;
  }
}

/** What the point sets that are computed from each index have in common. */
export abstract class IndexedSource implements PointSource {
  /** Two for each dimension. */
  protected readonly keys: Int32Array;
  protected readonly order: RunOrder;
  private replicate = -1;

  constructor(
    protected readonly plan: SequencePlan,
    protected readonly lanes: number,
  ) {
    this.keys = new Int32Array(2 * plan.dimension);
    this.order = new RunOrder(plan, lanes);
  }

  seek(replicate: number, first: number): void {
    if (replicate !== this.replicate) {
      const key = replicateKey(this.plan.key, replicate);
      drawKeys(key, 0, 1, this.keys);
      this.order.startReplicate(key);
      this.replicate = replicate;
    }
    this.order.seek(first);
  }

  fill(from: number, to: number, data: Float64Array, rows: Int32Array): void {
    for (let j = from; j < to; j++) this.fillRow(j, data, rows[j] * this.lanes);
  }

  protected abstract fillRow(j: number, data: Float64Array, row: number): void;
}
