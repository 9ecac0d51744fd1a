/** A point set, as a core needs it. Coordinate j of point i of a replicate depends on nothing else. */
export interface SequencePlan {
  kind: 'sobol' | 'random';
  randomization: 'none' | 'owen' | 'linear' | 'digital-shift';
  dimension: number;
  /** Two words, from which every replicate's randomization follows. */
  key: Uint32Array;
  /** Whether an integer stands for the centre of its cell, never 0 or 1, or for its corner. */
  centred: boolean;
  /** Sobol: each dimension's 32 direction numbers in turn. */
  table: Uint32Array;
}
