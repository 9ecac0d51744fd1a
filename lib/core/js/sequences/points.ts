import { normalQuantile } from '../../../math/normal.js';
import { indices } from '../../../math/vectors.js';
import type { PointsWork } from '../../core.js';
import { coversOf, type Task } from '../block.js';
import { makeSource } from './index.js';

const LANES = 16;

function copyPoint(block: Float64Array, lane: number, point: Float64Array, normal: boolean): void {
  for (let j = 0; j < point.length; j++) {
    const coordinate = block[j * LANES + lane];
    point[j] = normal ? normalQuantile(coordinate) : coordinate;
  }
}

export function* samplePoints(work: PointsWork): Task<Float64Array> {
  const { dimension } = work.sequence;
  const source = makeSource(work.sequence, LANES);
  const rows = indices(dimension);
  const block = new Float64Array(dimension * LANES);
  const points = work.out ?? new Float64Array(work.count * dimension);
  for (const { first, from, to } of coversOf(work, LANES)) {
    source.seek(work.replicate, first);
    source.fill(0, dimension, block, rows);
    for (let lane = from; lane < to; lane++) {
      const at = (first + lane - work.first) * dimension;
      copyPoint(block, lane, points.subarray(at, at + dimension), work.normal);
    }
    yield (first + to - work.first) / work.count;
  }
  return points;
}
