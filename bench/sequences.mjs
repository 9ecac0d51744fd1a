// Times samplePoints on one thread, beside SciPy. Usage: node bench/sequences.mjs
import { samplePoints } from '../dist/index.js';
import { whenMain } from '../scripts/common.mjs';
import { runPeer } from './peers.mjs';

const DIMENSION = 256;
/** As for SciPy, the points are drawn in blocks, and the best size counts. */
const BLOCKS = [2 ** 8, 2 ** 9, 2 ** 10];

const CASES = [
  { name: 'sobol', request: {}, peer: 'sobol', target: 1 },
  { name: 'sobol normals', request: { normal: true }, peer: 'sobol-normals', target: 5 },
  { name: 'halton', request: { sequence: 'halton' }, peer: 'halton', target: 10 },
  {
    name: 'halton, digit-permutation',
    request: { sequence: 'halton', randomization: 'digit-permutation' },
  },
  { name: 'sobol, supercube 16', request: { supercube: 16 } },
  ...['lattice', 'faure', 'generalized-faure', 'latin-hypercube', 'random'].map((sequence) => ({
    name: sequence,
    request: { sequence },
  })),
];

/** With `reuse`, every block goes to one array, as NumPy's go to the memory of the one before. */
function nsPerCoordinate(request, backend, reuse) {
  const points = backend === 'native' ? 2 ** 14 : 2 ** 10;
  const sizes = BLOCKS.filter((count) => count <= points);
  const times = [...sizes, ...sizes, ...sizes].map((count) => {
    const out = reuse ? new Float64Array(count * DIMENSION).fill(1) : undefined;
    const options = { backend, threads: 1, out };
    const started = performance.now();
    for (let skip = 0; skip < points; skip += count) {
      samplePoints({ ...request, dimension: DIMENSION, count, skip }, options);
    }
    return performance.now() - started;
  });
  return (1e6 * Math.min(...times)) / (points * DIMENSION);
}

/**
 * One row for each point set, in nanoseconds a coordinate: `native` and `js` into one array, and
 * `newArrays` natively into a new one for each block. Where SciPy has the same, the row adds its
 * time, the `speedUp` of `native` and the `target` for that, or the reason that it was `skipped`.
 */
export function benchSequences() {
  return CASES.map(({ name, request, peer, target }) => {
    const row = {
      name,
      native: nsPerCoordinate(request, 'native', true),
      newArrays: nsPerCoordinate(request, 'native', false),
      js: nsPerCoordinate(request, 'js', true),
    };
    if (!peer) return row;
    const { nsPerCoordinate: scipy, skipped } = runPeer('scipy', peer);
    return { ...row, ...(skipped ? { skipped } : { scipy, speedUp: scipy / row.native, target }) };
  });
}

await whenMain(import.meta.url, () => {
  const rounded = (_, value) => (typeof value === 'number' ? Number(value.toPrecision(3)) : value);
  console.table(JSON.parse(JSON.stringify(benchSequences(), rounded)));
});
