import type { Program } from './program.js';
import type { SequencePlan } from './sequence-plan.js';

/**
 * A linear map applied in place to `copies` vectors of `length` rows. Element i of copy c is row
 * c·copyStride + i·stride, so two stages make a Kronecker product.
 */
export interface Stage {
  /**
   * - `recurrence`: `size` steps x[i] ← u·x[i] + v·x[j] + w·x[k], with (i, j, k) from `indices` and
   *   (u, v, w) from `weights`.
   * - `dense`: x ← M·x, with M row-major in `weights`; on the elements in `indices`, if any.
   * - `low-rank`: x ← x + S·G·x. `weights` holds G (size × length), then S (length × size).
   * - `chirp`: x ← Re(after · (kernel ∗ (before · x))), a circular convolution of `size` points.
   *   `weights` holds four complex tables: before, after, the kernel's spectrum divided by `size` in
   *   bit-reversed order, and the roots of unity.
   */
  kind: 'recurrence' | 'dense' | 'low-rank' | 'chirp';
  length: number;
  stride: number;
  copies: number;
  copyStride: number;
  size: number;
  indices: Int32Array;
  weights: Float64Array;
}

/** A linear map from independent normals to a Gaussian path. */
export interface PathMap {
  rows: number;
  /** The row in which each dimension's normal starts. Other rows start at zero. */
  inputs: Int32Array;
  stages: Stage[];
}

/** All that a core needs to simulate: plain data, with no knowledge of models or products. */
export interface Plan {
  sequence: SequencePlan;
  path: PathMap;
  program: Program;
  /** Whether each point also runs the program on the negated path. */
  antithetic: boolean;
}
