import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { samplePoints } from '../../lib/index.js';
import { normalQuantile } from '../../lib/math/normal.js';
import { concatenate, dot } from '../../lib/math/vectors.js';
import type { PathsRequest } from '../../lib/paths/api.js';
import { CONSTRUCTIONS } from '../../lib/paths/construction.js';
import { type PathTerms, planPath } from '../../lib/paths/request.js';
import {
  autocovariance,
  CORES,
  covarianceError,
  distance,
  evenly,
  factorOf,
  matrixOf,
  run,
} from './factors.js';
import { BACKENDS, brownian, samplePathChunks, samplePaths } from './toolkit.js';

describe.each(CORES)('B·Bᵀ = Σ on the %s core', (_, core) => {
  const errorOf = (terms: PathTerms, covariance: Float64Array) =>
    covarianceError(factorOf(run(planPath(terms), core).map, core), covariance);

  it.each(CONSTRUCTIONS)('for g(t)·W(h(t)) by %s', (construction) => {
    // The Brownian bridge on [0, 1].
    const times = Array.from({ length: 40 }, (_, j) => ((j + 1) / 41) ** 2);
    const scale = times.map((t) => 1 - t);
    const clock = times.map((t) => t / (1 - t));
    const covariance = matrixOf(40, (i, j) => Math.min(times[i], times[j]) - times[i] * times[j]);
    const process = { type: 'gauss-markov', scale, clock } as const;
    expect(errorOf({ process, construction }, covariance)).toBeLessThan(1e-12);
  });

  it('for a covariance matrix of any rank, in any units', () => {
    const cases = fc
      .tuple(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 9 }))
      .chain(([size, rank]) => {
        const loadings = fc.array(evenly(-1, 1), { minLength: rank, maxLength: rank });
        const row = fc
          .tuple(loadings, fc.constantFrom(1, 1, 0, 1e-9, 1e9))
          .map(([row, unit]) => row.map((x) => x * unit));
        const length = { minLength: size, maxLength: size };
        const construction = fc.oneof(
          fc.constantFrom('standard', 'bridge', 'pca'),
          fc.record({
            type: fc.constant('bridge' as const),
            order: fc.shuffledSubarray([...Array(size).keys()], length),
          }),
          fc.record({
            type: fc.constant('pca' as const),
            weights: fc.array(fc.constantFrom(0, 1, 3), length),
          }),
        );
        return fc.tuple(fc.array(row, length), construction);
      });
    fc.assert(
      fc.property(cases, ([rows, construction]) => {
        const matrix = rows.map((a) => rows.map((b) => dot(a, b)));
        const terms = { process: { type: 'covariance', matrix }, construction } as const;
        expect(errorOf(terms, concatenate(matrix))).toBeLessThan(1e-9);
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

const twoAssets = {
  process: {
    type: 'ornstein-uhlenbeck',
    meanReversion: 0.8,
    volatility: [0.1, 3],
    correlation: -0.6,
  },
  times: [0.25, 1, 1.5],
} satisfies Partial<PathsRequest>;

describe.each(BACKENDS)('on the %s core', (backend) => {
  it('the standard construction sums the normals of the same points', () => {
    const request = { count: 40, skip: 5, seed: 7 };
    const normals = samplePoints({ ...request, dimension: 2 }).map(normalQuantile);
    const expected = normals.map((z, at) => (at % 2 ? normals[at - 1] + 2 * z : z));
    const paths = samplePaths(
      { ...request, process: brownian, times: [1, 5], construction: 'standard' },
      { backend },
    );
    expect(distance(paths, expected)).toBeLessThan(1e-13);
  });

  it('paths of two assets have the covariance of the process', () => {
    const { process, times } = twoAssets;
    const count = 2 ** 15;
    const paths = samplePaths({ ...twoAssets, construction: 'pca', count }, { backend });
    const errors = matrixOf(6, (i, j) => {
      let sum = 0;
      for (let p = 0; p < count; p++) sum += paths[6 * p + i] * paths[6 * p + j];
      const [a, b] = [i, j].map((row) => Math.floor(row / 3));
      const exact = (a === b ? 1 : -0.6) * autocovariance(times[i % 3], times[j % 3], 0.8);
      return sum / count / (process.volatility[a] * process.volatility[b]) - exact;
    });
    // Random points would be out by about 0.005.
    expect(distance(errors, new Float64Array(36))).toBeLessThan(1e-3);
  });

  it('chunks hold the same paths, and report progress', () => {
    const request = { ...twoAssets, times: { steps: 1000, maturity: 2 }, count: 600, skip: 3 };
    const fractions: number[] = [];
    const onProgress = ({ fraction }: { fraction: number }) => fractions.push(fraction);
    const chunks = [...samplePathChunks(request, { backend, onProgress })];
    expect(chunks.map(({ first, count, assets, steps }) => [first, count, assets, steps])).toEqual([
      [3, 256, 2, 1000],
      [259, 256, 2, 1000],
      [515, 88, 2, 1000],
    ]);
    expect(
      distance(concatenate(chunks.map(({ values }) => values)), samplePaths(request, { backend })),
    ).toBe(0);
    expect(fractions).toEqual([256 / 600, 512 / 600, 1]);
  });
});

it('takes no paths, and the first of more than memory holds', () => {
  expect(samplePaths({ ...twoAssets, count: 0 })).toHaveLength(0);
  expect([...samplePathChunks({ ...twoAssets, count: 0 })]).toEqual([]);
  const [{ values }] = samplePathChunks({ ...twoAssets, count: 2 ** 32 });
  expect(values.subarray(0, 12)).toEqual(samplePaths({ ...twoAssets, count: 2 }));
});

const covariance = (...matrix: number[][]) => ({
  process: { type: 'covariance', matrix },
  times: undefined,
});
const markov = (scale: number[], clock: number[]) => ({
  process: { type: 'gauss-markov', scale, clock },
  times: undefined,
});
const assets = (volatility: unknown, correlation: unknown) => ({
  process: { ...brownian, volatility, correlation },
});

it.each([
  [{ times: undefined }, 'times'],
  [{ times: [2, 1] }, 'times[1]'],
  [{ times: [-1] }, 'times[0]'],
  [{ times: [Number.NaN] }, 'times[0]'],
  [{ count: 2 ** 27 }, 'count'],
  [{ skip: 2 ** 32 }, 'skip'],
  [{ total: 3 }, 'total'],
  [{ construction: 'auto' }, 'construction'],
  [{ construction: { type: 'bridge', components: 2 } }, 'construction.components'],
  [{ process: { ...brownian, meanReversion: 1 } }, 'process.meanReversion'],
  [{ process: { type: 'ornstein-uhlenbeck', meanReversion: -900 } }, 'process'],
  [assets([1, 1], undefined), 'process.correlation'],
  [assets(1, 0.5), 'process.volatility'],
  [
    assets(
      [1, 1, 1],
      [
        [1, 0.9, -0.9],
        [0.9, 1, 0.9],
        [-0.9, 0.9, 1],
      ],
    ),
    'process.correlation',
  ],
  [{ ...assets([1, 1], 0), times: { steps: 2 ** 17, maturity: 1 } }, 'times'],
  [markov([1, 1], [1]), 'process.clock'],
  [markov([1, 1], [2, 1]), 'process.clock[1]'],
  [markov([1, 0], [1, 2]), 'process.scale[1]'],
  [{ ...covariance([1]), times: [1] }, 'times'],
  [{ ...covariance([1]), construction: 'subsequence' }, 'construction'],
  [covariance([1, 0], [0]), 'process.matrix[1]'],
  [covariance([-1]), 'process.matrix[0][0]'],
  [covariance([1, 0.2], [0.3, 1]), 'process.matrix[1][0]'],
  [covariance([1, 0.1], [0.1, 0]), 'process.matrix[1][0]'],
  [covariance([1, -0.6, -0.6], [-0.6, 1, -0.6], [-0.6, -0.6, 1]), 'process.matrix'],
])('refuses %j', (fields, path) => {
  const request = { process: brownian, times: [1, 2], count: 4, ...fields } as PathsRequest;
  expect(() => samplePaths(request)).toThrow(expect.objectContaining({ path }));
});
