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

/** Roughly the nanoseconds that one point takes one native thread. */
export function sequenceCost({ kind, dimension }: SequencePlan): number {
  return (kind === 'random' ? 1.2 : 0.5) * dimension;
}
