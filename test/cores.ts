import { loadAddon } from '../lib/core/addon-file.js';
import { jsCore } from '../lib/core/js/index.js';
import { type Addon, nativeCore } from '../lib/core/native.js';
import { runSync } from '../lib/core/run.js';

export const addon = loadAddon() as Addon;

/** The JS core, and the native core on each instruction set that this processor runs. */
export const CORES = [
  ...addon.instructionSets().map((name) => ({ name, core: nativeCore(addon, name) })),
  { name: 'js', core: jsCore },
];

export const run = (computation, core = CORES[0].core) => runSync(computation, core, {});
