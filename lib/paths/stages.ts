/** Makers of the stages of a path map, each for one vector of consecutive rows. */
import type { Stage } from '../core/plan.js';

const NO_INDICES = new Int32Array();

export function stageOf(
  kind: Stage['kind'],
  length: number,
  weights: Float64Array,
  size = 0,
  indices = NO_INDICES,
): Stage {
  return { kind, length, stride: 1, copies: 1, copyStride: 0, size, indices, weights };
}

/** Collects steps x[target] ← own·x[target] + fromLeft·x[left] + fromRight·x[right]. */
export class Recurrence {
  private readonly indices: number[] = [];
  private readonly weights: number[] = [];

  step(
    target: number,
    own: number,
    left = target,
    fromLeft = 0,
    right = target,
    fromRight = 0,
  ): void {
    this.indices.push(target, left, right);
    this.weights.push(own, fromLeft, fromRight);
  }

  toStage(length: number): Stage {
    const { indices, weights } = this;
    return stageOf(
      'recurrence',
      length,
      new Float64Array(weights),
      indices.length / 3,
      new Int32Array(indices),
    );
  }
}

/** A map from normals to one chain's path, or to the factors at one time. */
export interface Factorization {
  /** The element in which each normal starts, the most important first. */
  inputs: Int32Array;
  stages: Stage[];
  /** The variance that each normal explains, where they are principal components. */
  variances?: Float64Array;
}
