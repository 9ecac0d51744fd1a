import { describe, expect, it } from 'vitest';
import { CODE_WIDTH, CONSTANT_WIDTH, Opcode } from '../../lib/core/program.js';
import { atOnce } from '../../lib/math/slices.js';
import { indices } from '../../lib/math/vectors.js';
import { evaluate } from '../../lib/paths/apply.js';
import { compile } from '../../lib/program/compile.js';
import { adjoints, gradient, tangents } from '../../lib/program/derivatives.js';
import { evaluateAll, numberOf } from '../../lib/program/evaluate.js';
import { graphOf } from '../../lib/program/graph.js';
import {
  cellOf,
  columnOf,
  entryOf,
  recordStep,
  runLoop,
  splineAt,
} from '../../lib/program/loop.js';
import { add, atan, linear, max, multiply } from '../../lib/program/operations.js';
import { sharedGraphOf } from '../../lib/program/share.js';
import { substitute } from '../../lib/program/substitute.js';
import { Knots, Spline } from '../../lib/program/tables.js';
import { pathValue, placeholder } from '../../lib/program/value.js';
import { CORES, run } from '../cores.js';
import { runOn } from './run.js';

const STEPS = 7;
const noise = (i) => Math.sin((i + 1) ** 2);
const range = (length, f) => Array.from({ length }, (_, i) => f(i));
const path = range(STEPS, (j) => pathValue(j, j));

/** A recurrence with two states, a spline and a table of two rows, as a loop and in plain arithmetic. */
function recurrence(cells) {
  const knots = range(cells - 1, (i) => -1.5 + (3 * (i + 0.5)) / (cells - 1));
  const cubics = range(cells, (i) => range(4, (k) => 0.2 * noise(4 * i + k)));
  const step = recordStep(2, 2, ([x, total], [shock, rate]) => {
    const cell = cellOf(new Knots(knots), x);
    const bend = splineAt(new Spline(cubics), cell, x);
    const next = atan(
      linear([multiply(entryOf(0, cell), shock), multiply(rate, x), bend], [1, 1, 1]),
    );
    return [next, add(total, multiply(max(next, -0.2), x))];
  });
  const rowOf = (numbers, j) => numbers.slice(j < 3 ? 2 : 2 + cells, j < 3 ? 2 + cells : undefined);
  return {
    numbers: range(2 + 2 * cells, (i) => 0.5 + 0.3 * noise(i)),
    record(numbers) {
      const rows = [0, 3].map((j) => columnOf(rowOf(numbers, j)));
      const results = runLoop({
        step,
        count: STEPS,
        initial: [numbers[0], 0],
        inputs: [path, columnOf(range(STEPS, (j) => multiply(numbers[1], j / 4)))],
        tables: [range(STEPS, (j) => rows[j < 3 ? 0 : 1])],
      });
      return add(multiply(results(2), results(STEPS - 1)), results(2 * STEPS - 1));
    },
    compute(numbers, shocks) {
      let [x, total, third] = [numbers[0], 0, 0];
      for (let j = 0; j < STEPS; j++) {
        const cell = knots.filter((knot) => knot < x).length;
        const bend = cubics[cell].reduce((sum, c) => sum * x + c);
        const next = Math.atan(
          rowOf(numbers, j)[cell] * shocks[j] + (numbers[1] * j * x) / 4 + bend,
        );
        [x, total] = [next, total + Math.max(next, -0.2) * x];
        if (j === 2) third = x;
      }
      return third * x + total;
    },
  };
}

function slopes(f, at) {
  const moved = (i, by) => f(at.map((x, k) => (k === i ? x + by : x)));
  return at.map((_, i) => (moved(i, 1e-7) - moved(i, -1e-7)) / 2e-7);
}

const expectClose = (actual, expected, digits) => {
  expect(actual).toHaveLength(expected.length);
  for (const [i, x] of expected.entries()) expect(actual[i]).toBeCloseTo(x, digits);
};

describe.each(CORES)('a loop on $name', ({ core }) => {
  it.each([2, 16, 17, 33, 100, 200, 300, 600])('looks up a table of %i cells', (cells) => {
    const { numbers, record, compute } = recurrence(cells);
    const paths = range(70, (p) => range(STEPS, (j) => 2 * noise(STEPS * p + j)));
    const expected = paths.map((shocks) => compute(numbers, shocks));
    expectClose(runOn([record(numbers)], STEPS, paths.flat(), core), expected, 11);
  });

  it.each([1, 5, 31, 70])(
    'counts %i knots exactly, on each and within a rounding of it',
    (count) => {
      const knots = range(count, (i) => (i - 2) / 7 + (i % 2) * (1 / 7 - 1e-12));
      const step = recordStep(1, 1, (_, [x]) => [cellOf(new Knots(knots), x)]);
      const cell = runLoop({ step, count: 1, initial: [0], inputs: [[path[0]]], tables: [] })(0);
      // Each fills whole vectors, so that no tie in a neighbour decides how it is counted.
      const xs = knots.flatMap((knot) =>
        [-1e-4, -1e-13, 0, 1e-13].flatMap((by) => range(16, () => knot + by)),
      );
      const expected = xs.map((x) => knots.filter((knot) => knot < x).length);
      expect(Array.from(runOn([cell], 1, xs, core))).toEqual(expected);
    },
  );

  it('has the adjoint and the tangents of finite differences, by every table entry too', () => {
    const { numbers, record, compute } = recurrence(5);
    const leaves = numbers.map((_, i) => placeholder('parameter', i));
    const payoff = record(leaves);
    const backward = atOnce(gradient(payoff, [...leaves, ...path]));
    const forward = [...leaves, ...path].map((leaf) => tangents([payoff], new Map([[leaf, 1]]))[0]);
    const today = substitute([...backward, ...forward], (value) =>
      value.operation === 'parameter' ? numbers[value.index] : undefined,
    );
    for (let p = 0; p < 5; p++) {
      const shocks = range(STEPS, (j) => 2 * noise(STEPS * p + j));
      const expected = [
        ...slopes((at) => compute(at, shocks), numbers),
        ...slopes((at) => compute(numbers, at), shocks),
      ];
      expectClose(runOn(today, STEPS, shocks, core), [...expected, ...expected], 6);
    }
  });

  it('stays in bounds on infinite and undefined paths', () => {
    const { numbers, record } = recurrence(40);
    const paths = [Infinity, -Infinity, Number.NaN, 1e300].flatMap((x) => range(STEPS, () => x));
    expect(runOn([record(numbers)], STEPS, paths, core)[2]).toBeNaN();
  });
});

it.each([
  ['cell', 0, 16],
  ['cell', 0, 2 ** 19],
  ['cell', 1, 12],
  ['cell', 1, Number.NaN],
  ['polynomial', 0, 24],
  ['polynomial', 1, 15],
  ['polynomial', 1, -1],
])('has the binding refuse a %s whose constant %i is %d', (name, k, bad) => {
  const { numbers, record } = recurrence(5);
  const program = run(compile([record(numbers)], STEPS));
  const last = program.code.findLastIndex((x, at) => at % CODE_WIDTH === 0 && x === Opcode[name]);
  program.constants[(last / CODE_WIDTH) * CONSTANT_WIDTH + k] = bad;
  const identity = { rows: STEPS, inputs: indices(STEPS), stages: [] };
  expect(() => run(evaluate(identity, program, new Float64Array(STEPS), 1))).toThrow(
    /table|depth|degree|weights/,
  );
});

it('evaluates and differentiates a loop on one path without compiling it', () => {
  const { numbers, record, compute } = recurrence(5);
  const shocks = range(STEPS, noise);
  const leaves = numbers.map((_, i) => placeholder('parameter', i));
  const payoff = record(leaves);
  const graph = graphOf([payoff]);
  const all = evaluateAll(graph, (value) => {
    if (value.operation === 'parameter') return numbers[value.index];
    return value.operation === 'path' ? shocks[value.row] : undefined;
  });
  expect(numberOf(payoff, graph, all)).toBeCloseTo(compute(numbers, shocks), 12);
  const found = atOnce(adjoints(graph, payoff, undefined, all));
  const expected = slopes((at) => compute(at, shocks), numbers);
  expectClose(
    leaves.map((leaf) => found[graph.indexOf(leaf)]),
    expected,
    6,
  );
});

it('shares equal loops, and only those', () => {
  const { numbers, record } = recurrence(5);
  const loops = (...all) =>
    sharedGraphOf(all.map(record)).values.filter(({ operation }) => operation === 'loop').length;
  expect(loops(numbers, numbers)).toBe(1);
  for (const i of [0, 1, 11]) expect(loops(numbers, numbers.with(i, 0.123))).toBe(2);
});
