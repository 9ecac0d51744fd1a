/** The default generating vector. scripts/lattice.py describes the search that found it. */
import { PACKED_VECTOR } from './lattice-table.js';

export const LATTICE_DIMENSIONS = 4096;
/** The most points for which the vector was optimized. */
export const LATTICE_POINTS = 2 ** 20;

let vector: Uint32Array | undefined;

export function defaultVector(): Uint32Array {
  if (!vector) {
    const bytes = atob(PACKED_VECTOR);
    vector = new Uint32Array(LATTICE_DIMENSIONS);
    for (let i = 0; i < bytes.length; i++)
      vector[i >> 2] = (vector[i >> 2] << 8) | bytes.charCodeAt(i);
  }
  return vector;
}
