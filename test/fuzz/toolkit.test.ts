import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as quasipath from '../../lib/index.js';
import {
  among,
  constructions,
  correlations,
  evenly,
  exactly,
  fields,
  numbers,
  pointSets,
  sometimes,
  whole,
} from './arbitraries.js';
import { damaged, fuzz, resultOf } from './harness.js';

const { positive, nonNegative, finite } = numbers(true);
const merged = (...parts) => fc.tuple(...parts).map((all) => Object.assign({}, ...all));
const rising = (length) =>
  exactly(nonNegative(0, 3), length).map((times) => times.toSorted((a, b) => a - b));

const paths = fc.tuple(whole(1, 3), whole(1, 9)).chain(([assets, steps]) => {
  const shared =
    assets > 1
      ? { volatility: exactly(nonNegative(0.1, 1), assets), correlation: correlations(assets) }
      : {};
  const times = fc.oneof(
    rising(steps),
    fields({ steps: whole(1, 40), maturity: positive(0.1, 5) }),
  );
  const construction = constructions.filter((choice) =>
    /^(standard|bridge|subsequence|.*pca)$/.test(choice.type ?? choice),
  );
  const scaled = ([matrix, sizes]) =>
    matrix.map((row, i) => row.map((entry, j) => entry * sizes[i] * sizes[j]));
  const matrix = fc
    .tuple(correlations(4).filter(Array.isArray), exactly(nonNegative(0.1, 2), 4))
    .map(scaled);
  return fc.oneof(
    fields({ process: fields({ type: among('brownian'), ...shared }), times, construction }),
    fields({
      process: fields({
        type: among('ornstein-uhlenbeck'),
        meanReversion: finite(-1, 3),
        ...shared,
      }),
      times,
      construction,
    }),
    fields({
      process: fields({
        type: among('gauss-markov'),
        scale: exactly(positive(0.5, 2), steps),
        clock: rising(steps),
        ...shared,
      }),
      construction,
    }),
    fields({ process: fields({ type: among('covariance'), matrix }) }, { construction }),
  );
});

const range = fields({ count: whole(0, 70) }, { skip: among(1, 1000, 2 ** 31, 2 ** 32 - 70) });
const unit = sometimes(evenly(0, 1), among(0, 1, Number.MIN_VALUE, 1 - 2 ** -53));
const total = (point) => point.reduce((sum, x) => sum + Math.atan(x), 0);

/** For each function: its inputs, and the numbers of its result, all of which must be finite. */
const TOOLS = {
  samplePoints: [
    merged(pointSets, range, fields({ dimension: whole(1, 70) }, { normal: fc.boolean() })),
    quasipath.samplePoints,
  ],
  samplePaths: [merged(pointSets, range, paths), quasipath.samplePaths],
  explainedVariability: [
    merged(paths, fields({ count: whole(1, 3) })),
    quasipath.explainedVariability,
  ],
  effectiveDimension: [
    merged(paths, fields({ points: among(64) })),
    (input, options) => Object.values(quasipath.effectiveDimension(total, input, options)),
  ],
  integrateSync: [
    merged(
      pointSets,
      fc.oneof(paths, fields({ dimension: whole(1, 9) })),
      fields({ points: among(1, 7, 32) }),
    ),
    (input, options) => [quasipath.integrateSync(total, input, options).value],
  ],
  discrepancy: [
    fields(
      {
        points: whole(1, 5).chain((dimension) =>
          fc.array(exactly(unit, dimension), { minLength: 1 }),
        ),
      },
      { measure: among('wrap-around', 'mixture', 'l2-star') },
    ),
    (input, options) => [quasipath.discrepancy(input, options)],
  ],
};

describe.each(Object.keys(TOOLS))('%s', (name) => {
  test('gives finite numbers or a refusal, for extreme and for damaged input', () => {
    const [inputs, call] = TOOLS[name];
    const outcomes = [];
    fuzz(
      300,
      fc.tuple(fc.oneof(inputs, damaged(inputs)), among('native', 'js')),
      ([input, backend]) => {
        const values = resultOf(() => call(input, { backend }));
        expect([...(values ?? [])].filter((value) => !Number.isFinite(value))).toEqual([]);
        outcomes.push(values !== undefined);
      },
    );
    expect(outcomes.filter(Boolean).length / outcomes.length).toBeGreaterThan(0.2);
  });
});

test('damaged options are refused or change nothing', () => {
  const request = { dimension: 2, count: 3 };
  const options = fc.constant({ backend: 'native', threads: 2, onProgress: () => {} });
  fuzz(200, damaged(options), (given) => {
    const points = resultOf(() => quasipath.samplePoints(request, given));
    if (points) expect(points).toEqual(quasipath.samplePoints(request));
  });
});
