/** Cuts a simulation into ranges for a core, and adds up what comes back. */
import { type Computation, type Progress, perform } from '../core/computation.js';
import type { Plan, Stage } from '../core/plan.js';
import { CODE_WIDTH, Opcode, type Program } from '../core/program.js';
import { addExactly } from '../math/statistics.js';

/**
 * Nanoseconds on one AVX2 thread. These size the ranges and weigh methods against each other, so
 * they are constants and never the clock: results must repeat.
 */
const COST = { normal: 1.7, instruction: 0.15, transcendental: 0.8, multiplyAdd: 0.045 };

function stageCost({ kind, length, size }: Stage): number {
  switch (kind) {
    case 'recurrence':
      return size * 1.5 * COST.instruction;
    case 'dense':
      return length * (length * COST.multiplyAdd + COST.instruction);
    case 'low-rank':
      return 2 * size * length * COST.multiplyAdd;
    case 'chirp':
      return 0.22 * size * Math.log2(size);
  }
}

function programCost({ code }: Program): number {
  let cost = 0;
  for (let at = 0; at < code.length; at += CODE_WIDTH) {
    const opcode = code[at];
    const terms = code[at + 3];
    if (opcode < Opcode.exp) cost += COST.instruction;
    else if (opcode < Opcode.normalCdf) cost += COST.transcendental;
    else if (opcode === Opcode.normalCdf) cost += 3 * COST.transcendental;
    else if (opcode === Opcode.root) cost += 3 * (terms + 5) * COST.transcendental;
    else
      cost +=
        terms *
        (code[at + 1] * COST.multiplyAdd +
          (opcode === Opcode.combineExp ? COST.transcendental : 0));
  }
  return cost;
}

/** Roughly the nanoseconds that one point takes one native thread. */
export function costPerPoint({ path, program, antithetic }: Plan): number {
  const stages = path.stages.reduce((cost, stage) => cost + stage.copies * stageCost(stage), 0);
  return (
    2 + path.inputs.length * COST.normal + stages + (antithetic ? 2 : 1) * programCost(program)
  );
}

/** A range takes about this many nanoseconds, which bounds the wait for an abort or a turn. */
const RANGE_COST = 1e6;
const LEAST_RANGE = 32;
/** The sums that one piece of work returns, so that memory does not grow with the points. */
const BATCH_SUMS = 4096;

/** Integrand's `addTo` for a plan. The ranges depend on the plan alone, never on the threads. */
export function* simulate(
  plan: Plan,
  totals: Float64Array,
  from: number,
  to: number,
  report?: (share: number) => Progress,
): Computation<void> {
  const outputs = plan.program.outputs.length;
  const replicates = totals.length / (2 * outputs);
  const cost = costPerPoint(plan);
  const size = Math.max(LEAST_RANGE, 2 ** Math.floor(Math.log2(RANGE_COST / cost)));
  const start = from - (from % size);
  const perReplicate = Math.ceil((to - start) / size);
  const tasks = replicates * perReplicate;
  const batch = Math.max(256, Math.floor(BATCH_SUMS / outputs));

  for (let done = 0; done < tasks; done += batch) {
    const count = Math.min(batch, tasks - done);
    const ranges = new Float64Array(3 * count);
    for (let i = 0; i < count; i++) {
      const aligned = start + ((done + i) % perReplicate) * size;
      const first = Math.max(aligned, from);
      ranges[3 * i] = Math.floor((done + i) / perReplicate);
      ranges[3 * i + 1] = first;
      ranges[3 * i + 2] = Math.min(aligned + size, to) - first;
    }
    const sums = yield* perform(
      { kind: 'sums', plan, ranges },
      (cost * count * (to - from)) / perReplicate,
      report && ((share) => report((done + share * count) / tasks)),
    );
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < 2 * outputs; k += 2) {
        const at = 2 * outputs * ranges[3 * i] + k;
        addExactly(totals, at, sums[2 * outputs * i + k]);
        totals[at + 1] += sums[2 * outputs * i + k + 1];
      }
    }
  }
}
