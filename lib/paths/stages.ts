/** Makers of the stages of a path map, each for one vector of consecutive rows. */
import type { Stage } from '../core/plan.js';

const NO_INDICES = new Int32Array();

export function stageOf(
  kind: Stage['kind'],
  length: number,
  weights: Float64Array,
  size = 0,
  indices: Int32Array = NO_INDICES,
): Stage {
  return { kind, length, stride: 1, copies: 1, copyStride: 0, size, indices, weights };
}

/** Collects steps x[target] ← own·x[target] + fromLeft·x[left] + fromRight·x[right]. */
export class Recurrence {
  private indices: Int32Array;
  private weights: Float64Array;
  private end = 0;

  /** @param expected The steps to make room for at first. */
  constructor(expected = 16) {
    this.indices = new Int32Array(3 * expected);
    this.weights = new Float64Array(3 * expected);
  }

  step(
    target: number,
    own: number,
    left = target,
    fromLeft = 0,
    right = target,
    fromRight = 0,
  ): void {
    const at = this.end;
    if (at === this.indices.length) this.grow();
    const { indices, weights } = this;
    indices[at] = target;
    indices[at + 1] = left;
    indices[at + 2] = right;
    weights[at] = own;
    weights[at + 1] = fromLeft;
    weights[at + 2] = fromRight;
    this.end += 3;
  }

  toStage(length: number): Stage {
    const { indices, weights, end } = this;
    return stageOf(
      'recurrence',
      length,
      weights.subarray(0, end),
      end / 3,
      indices.subarray(0, end),
    );
  }

  private grow(): void {
    const { indices, weights } = this;
    this.indices = new Int32Array(2 * indices.length + 3);
    this.weights = new Float64Array(2 * indices.length + 3);
    this.indices.set(indices);
    this.weights.set(weights);
  }
}

/** A map from normals to one chain's path, or to the factors at one time. */
export interface Factorization {
  /** The element in which each normal starts, the most important first. */
  inputs: Int32Array;
  stages: Stage[];
  /** Where they are principal components, the variance that the first normals explain, descending. */
  variances?: Float64Array;
}
