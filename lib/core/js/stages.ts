/** The linear maps that turn a block of normals into a block of paths, in place. */
import { backwardTransform, forwardTransform } from '../../math/fft.js';
import type { Stage } from '../plan.js';
import type { Block, Task } from './block.js';
import { addCombination, type Rows } from './multiply.js';

function applyRecurrence({ indices, weights }: Stage, rows: Rows, lanes: number): void {
  const { data, start, stride } = rows;
  for (let at = 0; at < indices.length; at += 3) {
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
}

function applyDense({ length, weights }: Stage, rows: Rows, scratch: Rows): void {
  const lanes = scratch.stride;
  for (let i = 0; i < length; i++) {
    for (let lane = 0, at = rows.start + i * rows.stride; lane < lanes; lane++, at++) {
      scratch.data[i * lanes + lane] = rows.data[at];
      rows.data[at] = 0;
    }
  }
  for (let i = 0; i < length; i++)
    addCombination(weights, i * length, length, scratch, rows, i, lanes);
}

function applyLowRank({ length, size, weights }: Stage, rows: Rows, scratch: Rows): void {
  const lanes = scratch.stride;
  scratch.data.fill(0, 0, size * lanes);
  for (let i = 0; i < size; i++)
    addCombination(weights, i * length, length, rows, scratch, i, lanes);
  for (let i = 0; i < length; i++) {
    addCombination(weights, size * (length + i), size, scratch, rows, i, lanes);
  }
}

function applyChirp({ length, size, weights }: Stage, rows: Rows, scratch: Rows): void {
  const { data, stride } = rows;
  const x = scratch.data.subarray(0, 2 * size);
  const after = 2 * length;
  const spectrum = 4 * length;
  const roots = weights.subarray(spectrum + 2 * size);
  for (let at = rows.start; at < rows.start + scratch.stride; at++) {
    x.fill(0, 2 * length);
    for (let i = 0; i < length; i++) {
      x[2 * i] = data[at + i * stride] * weights[2 * i];
      x[2 * i + 1] = data[at + i * stride] * weights[2 * i + 1];
    }
    forwardTransform(x, roots);
    for (let k = 0, w = spectrum; k < 2 * size; k += 2, w += 2) {
      const re = x[k];
      x[k] = re * weights[w] - x[k + 1] * weights[w + 1];
      x[k + 1] = x[k + 1] * weights[w] + re * weights[w + 1];
    }
    backwardTransform(x, roots);
    for (let i = 0, w = after; i < length; i++, w += 2) {
      data[at + i * stride] = x[2 * i] * weights[w] - x[2 * i + 1] * weights[w + 1];
    }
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
    if (stage.kind === 'recurrence') applyRecurrence(stage, rows, lanes);
    else if (stage.kind === 'dense') applyDense(stage, rows, scratch);
    else if (stage.kind === 'low-rank') applyLowRank(stage, rows, scratch);
    else applyChirp(stage, rows, scratch);
    if (stage.length > 32 || copy % 64 === 63) yield;
  }
}
