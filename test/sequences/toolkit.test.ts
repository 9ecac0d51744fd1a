import { describe, expect, test } from 'vitest';
import { sequencesApi } from '../../lib/sequences/api.js';
import { CORES, refusal } from './draw.js';

const MEASURES = ['centred', 'wrap-around', 'mixture', 'l2-star'];

// SciPy 1.10.1's qmc.discrepancy of the points below, by the methods CD, WD, MD and L2-star.
const DISCREPANCIES = [
  [1, 1, [0.16821585870537503, 0.16666666666666674, 0.16744126268602044, 0.41014126676716534]],
  [100, 3, [0.007561406077772892, 0.010594031443292184, 0.015539673706547852, 0.03210977685025548]],
  [64, 8, [0.05861032449309489, 0.2557506826619367, 0.8069924005188582, 0.0076750003127547236]],
  // The same formulas in extended precision: here SciPy's own sum for MD is 1.1e-12 out.
  [257, 10, [0.026763108322972125, 0.15137711699267592, 0.6373817290694134, 0.002017965143713528]],
];

// SciPy 1.10.1's special.ndtri.
const QUANTILES = [
  [1e-300, -37.0470962993612],
  [1e-10, -6.361340902404056],
  [0.025, -1.9599639845400545],
  [0.3, -0.5244005127080409],
  [0.975, 1.959963984540054],
];

describe.each(CORES)('on core %# ($backend)', (core) => {
  const { discrepancy, inverseNormal } = sequencesApi(() => core);

  test.each(DISCREPANCIES)(
    "%i points in %i dimensions have SciPy's discrepancies",
    (count, dimension, expected) => {
      const points = Array.from(
        { length: count * dimension },
        (_, i) => (((i + 1) ** 2 * 7919) % 10007) / 10007,
      );
      for (const [i, measure] of MEASURES.entries()) {
        expect(Math.abs(discrepancy({ points, dimension, measure }) - expected[i])).toBeLessThan(
          1e-12,
        );
      }
    },
  );

  test('the midpoints of n cells have the L2-star discrepancy 1/(√12·n)', () => {
    const points = Array.from({ length: 2000 }, (_, i) => [(i + 0.5) / 2000]);
    expect(discrepancy({ points, measure: 'l2-star' }) * Math.sqrt(12) * 2000).toBeCloseTo(1, 7);
  });

  test("inverseNormal has SciPy's values, for one probability or many", () => {
    const many = inverseNormal(QUANTILES.map(([p]) => p));
    for (const [i, [p, z]] of QUANTILES.entries()) {
      expect(Math.abs(many[i] / z - 1)).toBeLessThan(1e-14);
      expect(Math.abs(inverseNormal(p) / z - 1)).toBeLessThan(1e-14);
    }
    expect([...inverseNormal(Float64Array.of(0, 0.5, 1))]).toEqual([-Infinity, 0, Infinity]);
    expect(inverseNormal([])).toHaveLength(0);
  });
});

const { discrepancy, inverseNormal } = sequencesApi(() => CORES[0]);

test.each([
  [{}, 'points'],
  [{ points: [] }, 'points'],
  [{ points: [0.5, 0.5] }, 'dimension'],
  [{ points: [0.5, 0.5, 0.5], dimension: 2 }, 'points'],
  [{ points: [0.5, Number.NaN], dimension: 2 }, 'points[1]'],
  [{ points: [[0.5, 0.5], [0.5]] }, 'points[1]'],
  [{ points: [[0.5], [1.5]] }, 'points[1][0]'],
  [{ points: [[0.5]], measure: 'star' }, 'measure'],
  [{ points: [[0.5]], method: 'CD' }, 'method'],
  [{ points: [new Float64Array(513)] }, 'points[0]'],
  [{ points: new Float64Array(2 ** 20), dimension: 1 }, 'points'],
])('bad discrepancy request %# names its field', (request, path) => {
  expect(refusal(() => discrepancy(request))).toMatchObject({ name: 'QuasipathError', path });
});

test.each([
  [Number.NaN, 'probability'],
  [-0.1, 'probability'],
  ['0.5', 'probabilities'],
  [[0.5, '0.5'], 'probabilities[1]'],
])('inverseNormal refuses %j', (input, path) => {
  expect(refusal(() => inverseNormal(input))).toMatchObject({ name: 'QuasipathError', path });
});
