// W1 by the bridge, stage by stage, beside QuantLib.
import { runPeer } from '../peers.mjs';
import { figure, printTable, time } from '../timing.mjs';
import { WORKLOADS } from '../workloads.mjs';
import { CORES, pathStep, priceOn } from './cores.mjs';

const { request, steps, construction } = WORKLOADS.W1;

function planOf(core) {
  let plan;
  const run = (work, threads) => {
    plan = work.plan;
    return core.run(work, threads);
  };
  priceOn({ ...core, run }, { ...request, method: { construction, points: 32 } });
  return plan;
}

/** The stages are fused, so each one's time is what it adds to those before it. */
function stagesOn(core) {
  const whole = planOf(core);
  const count = core.backend === 'js' ? 2 ** 10 : 2 ** 14;
  const ns = (work) =>
    (1e6 * time(() => core.run(work, 1), { seconds: 0.15 }).best) / ((work.count ?? count) * steps);
  const sums = (plan) => ns({ kind: 'sums', plan, ranges: Float64Array.of(0, 0, count) });
  const drawn = (normal) =>
    ns({ kind: 'points', sequence: whole.sequence, normal, replicate: 0, first: 0, count: 256 });
  const program = { ...whole.program, code: new Int32Array(), constants: new Float64Array() };
  const inverse = drawn(true) - drawn(false);
  const normals = sums({ ...whole, program, path: { ...whole.path, stages: [] } });
  const paths = sums({ ...whole, program });
  return [normals - inverse, inverse, paths - normals, sums(whole) - paths];
}

export function stages() {
  const rows = CORES.map(({ name, core }) => [
    name,
    ...stagesOn(core),
    pathStep(core, WORKLOADS.W1),
  ]);
  const header = ['core', 'Sobol, Owen', 'inverse normal', 'bridge', 'payoff', 'whole request'];
  printTable('W1 by the bridge, ns a path-step', header, rows);
  const { skipped, version, nsPerPathStep } = runPeer('quantlib', 'path-step');
  const ratio = nsPerPathStep / rows[0].at(-1);
  console.log(
    skipped
      ? `\nQuantLib skipped: ${skipped}`
      : `\nQuantLib ${version}: ${figure(nsPerPathStep)} ns, ${figure(ratio)} times ${rows[0][0]}.`,
  );
}
