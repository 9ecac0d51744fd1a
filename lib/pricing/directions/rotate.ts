/** Payoff-aware directions, put in front of a path map. */
import type { Computation } from '../../core/computation.js';
import type { PathMap } from '../../core/plan.js';
import { doubles, scaledCopy } from '../../math/scratch.js';
import { addScaled, dot } from '../../math/vectors.js';
import { rotation } from '../../paths/rotation.js';

/** Less than this share of a vector is rounding noise, on which the cores would disagree. */
const NOISE = 1e-7;

/** Appends the unit part of `vector` that is orthogonal to `basis`, unless that part is noise. */
export function extendBasis(basis: Float64Array[], vector: Float64Array): boolean {
  const rest = scaledCopy(vector);
  const length = Math.sqrt(dot(rest, rest));
  // The second pass removes what rounding left in the first.
  for (let pass = 0, left = length; pass < 2; pass++) {
    for (const earlier of basis) addScaled(rest, -dot(earlier, rest), earlier);
    const before = left;
    left = Math.sqrt(dot(rest, rest));
    if (!(left > NOISE * length && left < Infinity)) return false;
    if (pass === 0 && left < 0.5 * before) continue;
    for (let i = 0; i < rest.length; i++) rest[i] /= left;
    break;
  }
  basis.push(rest);
  return true;
}

/** The map whose first normals move along ±`directions`, which are orthonormal in `map`'s normals. */
export function* rotated(map: PathMap, directions: readonly Float64Array[]): Computation<PathMap> {
  if (directions.length === 0) return map;
  const byRow = directions.map((direction) => {
    const vector = doubles(map.rows);
    for (let k = 0; k < direction.length; k++) vector[map.inputs[k]] = direction[k];
    return vector;
  });
  return { ...map, stages: [yield* rotation(byRow, map.inputs), ...map.stages] };
}
