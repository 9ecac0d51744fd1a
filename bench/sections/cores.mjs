// The library's insides, which can run on any instruction set and stop after any stage.
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { inRoot } from '../../scripts/common.mjs';
import { time } from '../timing.mjs';

const outfile = inRoot('build/bench/insides.cjs');
const modules = ['core/addon-file', 'core/js/index', 'core/native', 'core/run', 'pricing/price'];
await build({
  stdin: {
    contents: modules.map((name) => `export * from './${name}.js';`).join('\n'),
    resolveDir: inRoot('lib'),
  },
  bundle: true,
  platform: 'node',
  define: { 'import.meta.url': 'undefined' },
  outfile,
});
const { computePrice, jsCore, loadAddon, nativeCore, runSync } = (
  await import(pathToFileURL(outfile))
).default;

const addon = loadAddon();

/** The native core on each instruction set that this processor runs, then the JS core. */
export const CORES = [
  ...addon.instructionSets().map((name) => ({ name, core: nativeCore(addon, name) })),
  { name: 'js', core: jsCore },
];

export const priceOn = (core, request, threads = 1) =>
  runSync(computePrice(request, core.backend), core, { threads });

/** Nanoseconds a path-step, planning included, with enough points to take about 0.3 s. */
export function pathStep(core, { request, steps, construction }, threads = 1) {
  const points = 2 ** Math.round(Math.log2(4e6 / (core.slowness * steps)));
  const method = { construction, points: Math.max(points, 32) };
  const { best, result } = time(() => priceOn(core, { ...request, method }, threads), {
    seconds: 0.3,
    least: 2,
  });
  return (1e6 * best) / (result.samples * steps);
}
