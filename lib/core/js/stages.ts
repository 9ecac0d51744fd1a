/** The linear maps that turn a block of normals into a block of paths, in place. */
import { backwardTransform, forwardTransform } from '../../math/fft.js';
import { each, inSlices, type Sliced } from '../../math/slices.js';
import type { Stage } from '../plan.js';
import type { Block, Task } from './block.js';
import { addCombination, type Rows } from './multiply.js';

function applyRecurrence(stage: Stage, rows: Rows, lanes: number): Sliced {
  return inSlices(stage.size, 3 * lanes, (from, to) => {
    const { indices, weights } = stage;
    const { data, start, stride } = rows;
    for (let at = 3 * from; at < 3 * to; at += 3) {
      const target = start + indices[at] * stride;
      const left = start + indices[at + 1] * stride;
      const right = start + indices[at + 2] * stride;
      const own = weights[at];
      const fromLeft = weights[at + 1];
      const fromRight = weights[at + 2];
      for (let lane = 0; lane < lanes; lane++) {
        data[target + lane] =
          own * data[target + lane] + fromRight * data[right + lane] + fromLeft * data[left + lane];
      }
    }
  });
}

function applyDense({ length, indices, weights }: Stage, rows: Rows, scratch: Rows): Sliced {
  const lanes = scratch.stride;
  const element = (i: number): number => (indices.length > 0 ? indices[i] : i);
  for (let i = 0; i < length; i++) {
    for (let lane = 0, at = rows.start + element(i) * rows.stride; lane < lanes; lane++, at++) {
      scratch.data[i * lanes + lane] = rows.data[at];
      rows.data[at] = 0;
    }
  }
  return each(length, length * lanes, (i) =>
    addCombination(weights, i * length, length, scratch, rows, element(i), lanes),
  );
}

function* applyLowRank({ length, size, weights }: Stage, rows: Rows, scratch: Rows): Sliced {
  const lanes = scratch.stride;
  scratch.data.fill(0, 0, size * lanes);
  yield* each(size, length * lanes, (i) =>
    addCombination(weights, i * length, length, rows, scratch, i, lanes),
  );
  yield* each(length, size * lanes, (i) =>
    addCombination(weights, size * (length + i), size, scratch, rows, i, lanes),
  );
}

function* applyChirp({ length, size, weights }: Stage, rows: Rows, scratch: Rows): Sliced {
  const { data, stride } = rows;
  const x = scratch.data.subarray(0, 2 * size);
  const after = 2 * length;
  const spectrum = 4 * length;
  const roots = weights.subarray(spectrum + 2 * size);
  for (let at = rows.start; at < rows.start + scratch.stride; at++) {
    x.fill(0, 2 * length);
    yield* inSlices(length, 4, (from, to) => {
      for (let i = from; i < to; i++) {
        x[2 * i] = data[at + i * stride] * weights[2 * i];
        x[2 * i + 1] = data[at + i * stride] * weights[2 * i + 1];
      }
    });
    yield* forwardTransform(x, roots);
    yield* inSlices(size, 4, (from, to) => {
      for (let k = 2 * from, w = spectrum + k; k < 2 * to; k += 2, w += 2) {
        const re = x[k];
        x[k] = re * weights[w] - x[k + 1] * weights[w + 1];
        x[k + 1] = x[k + 1] * weights[w] + re * weights[w + 1];
      }
    });
    yield* backwardTransform(x, roots);
    yield* inSlices(length, 4, (from, to) => {
      for (let i = from, w = after + 2 * from; i < to; i++, w += 2) {
        data[at + i * stride] = x[2 * i] * weights[w] - x[2 * i + 1] * weights[w + 1];
      }
    });
  }
}

/** The numbers of scratch memory that a stage needs. */
export function scratchOf({ kind, length, size }: Stage, lanes: number): number {
  return { recurrence: 0, dense: length * lanes, 'low-rank': size * lanes, chirp: 2 * size }[kind];
}

export function* applyStage(stage: Stage, { data, lanes }: Block, memory: Float64Array): Task {
  const scratch = { data: memory, start: 0, stride: lanes };
  for (let copy = 0; copy < stage.copies; copy++) {
    const rows = { data, start: copy * stage.copyStride * lanes, stride: stage.stride * lanes };
    if (stage.kind === 'recurrence') yield* applyRecurrence(stage, rows, lanes);
    else if (stage.kind === 'dense') yield* applyDense(stage, rows, scratch);
    else if (stage.kind === 'low-rank') yield* applyLowRank(stage, rows, scratch);
    else yield* applyChirp(stage, rows, scratch);
    if (stage.length > 32 || copy % 64 === 63) yield;
  }
}
