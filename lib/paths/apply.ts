/** A path map, or its transpose, applied to given vectors on a core. */
import { type Computation, perform } from '../core/computation.js';
import { costPerPoint } from '../core/cost.js';
import type { PathMap, Plan, Stage } from '../core/plan.js';
import type { Program } from '../core/program.js';
import { concatenate, indices, transpose } from '../math/vectors.js';
import { planSequence } from '../sequences/index.js';
import { Recurrence } from './stages.js';

/** The program that only reports these rows of a path. */
export function reporting(outputs: Int32Array, pathRows: number): Program {
  const none = new Int32Array();
  const nothing = new Float64Array();
  return {
    rows: pathRows + 1,
    code: none,
    lists: none,
    constants: nothing,
    weights: nothing,
    outputs,
  };
}

/** Each output of a program, row-major, at `count` points whose normals are given, row-major. */
export function* evaluate(
  path: PathMap,
  program: Program,
  normals: Float64Array,
  count: number,
): Computation<Float64Array> {
  const unused = { sequence: 'random', randomization: 'none', seed: 0 } as const;
  const { plan: sequence } = yield* planSequence(unused, {
    dimension: path.inputs.length,
    path: '',
  });
  const plan: Plan = { sequence, path, program, antithetic: false };
  return yield* perform(
    { kind: 'samples', plan, replicate: 0, first: 0, count, normals },
    count * costPerPoint(plan),
  );
}

/** B·z for each row z of `normals`. */
export function applyMap(map: PathMap, normals: Float64Array): Computation<Float64Array> {
  return evaluate(
    map,
    reporting(indices(map.rows), map.rows),
    normals,
    normals.length / map.inputs.length,
  );
}

function transposedRecurrence(stage: Stage): Stage {
  const recurrence = new Recurrence();
  const { indices: at, weights } = stage;
  for (let i = at.length - 3; i >= 0; i -= 3) {
    let own = weights[i];
    for (let k = i + 1; k < i + 3; k++) {
      if (at[k] === at[i]) own += weights[k];
      else recurrence.step(at[k], 1, at[i], weights[k]);
    }
    recurrence.step(at[i], own);
  }
  const { indices, weights: reversed, size } = recurrence.toStage(stage.length);
  return { ...stage, indices, weights: reversed, size };
}

function transposedStage(stage: Stage): Stage {
  const { length, size, weights } = stage;
  const halves = (half: number): Float64Array[] => [
    weights.subarray(0, half),
    weights.subarray(half, 2 * half),
  ];
  switch (stage.kind) {
    case 'recurrence':
      return transposedRecurrence(stage);
    case 'dense':
      return { ...stage, weights: transpose(weights, length) };
    case 'low-rank': {
      const [gather, spread] = halves(size * length);
      return {
        ...stage,
        weights: concatenate([transpose(spread, size), transpose(gather, length)]),
      };
    }
    case 'chirp': {
      // The kernel is symmetric.
      const [before, after] = halves(2 * length);
      return { ...stage, weights: concatenate([after, before, weights.subarray(4 * length)]) };
    }
  }
}

/** Bᵀ·g for each row g of `gradients`: from a gradient in the path to one in the normals. */
export function applyTransposed(map: PathMap, gradients: Float64Array): Computation<Float64Array> {
  const stages = map.stages.map(transposedStage).reverse();
  const backward = { rows: map.rows, inputs: indices(map.rows), stages };
  return evaluate(
    backward,
    reporting(map.inputs, map.rows),
    gradients,
    gradients.length / map.rows,
  );
}
