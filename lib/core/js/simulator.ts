/** One block of paths at a time goes from integers to payoff. */
import { normalQuantile } from '../../math/normal.js';
import { addExactly } from '../../math/statistics.js';
import type { Range, SamplesWork, SumsWork } from '../core.js';
import type { Plan } from '../plan.js';
import { type Block, type Cover, coversOf, type Task } from './block.js';
import { runProgram } from './interpreter.js';
import { makeSource } from './sequences/index.js';
import type { PointSource } from './sequences/source.js';
import { applyStage, scratchOf } from './stages.js';

const NORMAL_BATCH = 512;

class Simulator {
  readonly block: Block;
  private readonly source: PointSource;
  private readonly scratch: Float64Array;

  constructor(private readonly plan: Plan) {
    // Narrow blocks keep the pauses of a long path short.
    const lanes = plan.program.rows > 1024 ? 8 : 32;
    this.block = { data: new Float64Array(plan.program.rows * lanes), lanes };
    this.source = makeSource(plan.sequence, lanes);
    this.scratch = new Float64Array(
      Math.max(0, ...plan.path.stages.map((stage) => scratchOf(stage, lanes))),
    );
  }

  /** Calls `collect` after each run of the program: once a block, or twice under antithetics. */
  *run(range: Range, collect: (cover: Cover) => void, normals?: Float64Array): Task {
    const { plan, block } = this;
    const path = block.data.subarray(0, plan.path.rows * block.lanes);
    for (const cover of coversOf(range, block.lanes)) {
      path.fill(0);
      if (normals) this.copyNormals(normals, cover, range);
      else yield* this.drawNormals(range.replicate, cover.first);
      for (const stage of plan.path.stages) yield* applyStage(stage, block, this.scratch);
      yield* runProgram(plan.program, block);
      collect(cover);
      if (!plan.antithetic) continue;
      for (let i = 0; i < path.length; i++) path[i] = -path[i];
      yield* runProgram(plan.program, block);
      collect(cover);
    }
  }

  private *drawNormals(replicate: number, first: number): Task {
    const { inputs } = this.plan.path;
    this.source.seek(replicate, first);
    yield;
    for (let from = 0; from < inputs.length; from += NORMAL_BATCH) {
      const to = Math.min(from + NORMAL_BATCH, inputs.length);
      this.source.fill(from, to, this.block.data, inputs);
      this.toNormals(inputs.subarray(from, to));
      yield;
    }
  }

  private toNormals(rows: Int32Array): void {
    const { data, lanes } = this.block;
    for (let j = 0; j < rows.length; j++) {
      for (let at = rows[j] * lanes, end = at + lanes; at < end; at++) {
        data[at] = normalQuantile(data[at]);
      }
    }
  }

  private copyNormals(normals: Float64Array, cover: Cover, range: Range): void {
    const { data, lanes } = this.block;
    const { inputs } = this.plan.path;
    for (let lane = cover.from; lane < cover.to; lane++) {
      const point = (cover.first + lane - range.first) * inputs.length;
      for (let j = 0; j < inputs.length; j++) data[inputs[j] * lanes + lane] = normals[point + j];
    }
  }
}

export function* sums({ plan, ranges }: SumsWork): Task<Float64Array> {
  const simulator = new Simulator(plan);
  const { data, lanes } = simulator.block;
  const { outputs } = plan.program;
  const totals = new Float64Array((ranges.length / 3) * 2 * outputs.length);
  for (let task = 0; 3 * task < ranges.length; task++) {
    const [replicate, first, count] = ranges.subarray(3 * task, 3 * task + 3);
    yield* simulator.run({ replicate, first, count }, ({ from, to }) => {
      for (let i = 0; i < outputs.length; i++) {
        const at = 2 * (task * outputs.length + i);
        for (let lane = from; lane < to; lane++)
          addExactly(totals, at, data[outputs[i] * lanes + lane]);
      }
    });
    yield (3 * (task + 1)) / ranges.length;
  }
  return totals;
}

export function* samples(work: SamplesWork): Task<Float64Array> {
  const simulator = new Simulator(work.plan);
  const { data, lanes } = simulator.block;
  const { outputs } = work.plan.program;
  const weight = work.plan.antithetic ? 0.5 : 1;
  const values = new Float64Array(work.count * outputs.length);
  const collect = ({ first, from, to }: Cover): void => {
    for (let lane = from; lane < to; lane++) {
      const at = (first + lane - work.first) * outputs.length;
      for (let i = 0; i < outputs.length; i++)
        values[at + i] += weight * data[outputs[i] * lanes + lane];
    }
  };
  yield* simulator.run(work, collect, work.normals);
  return values;
}
