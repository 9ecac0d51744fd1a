/** The native core: the addon of native/binding behind the Core interface. */
import { invalid, QuasipathError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { loadAddon } from './addon-file.js';
import type { Backend, Core, Work } from './core.js';
import { jsCore } from './js/index.js';

interface Placement {
  /** A position in `instructionSets()`. */
  target: number;
  threads: number;
}

export interface Addon {
  /** Those that this processor runs, fastest first. */
  instructionSets(): string[];
  run(work: Work, placement: Placement): Float64Array;
  start(work: Work, placement: Placement): { id: number; result: Promise<Float64Array> };
  progress(id: number): number;
  cancel(id: number): void;
}

function refusal(cause: unknown): never {
  const reason = cause instanceof Error ? cause.message : String(cause);
  throw new QuasipathError('internal', '', `the native core failed: ${reason}`, { cause });
}

function guarded<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    refusal(error);
  }
}

/** @param instructionSet By default the fastest that the processor runs. */
export function nativeCore(addon: Addon, instructionSet?: string): Core {
  const supported = addon.instructionSets();
  const target = instructionSet ? supported.indexOf(instructionSet) : 0;
  if (target < 0) {
    throw invalid('QUASIPATH_SIMD', `one of ${supported.join(', ')}`, instructionSet);
  }
  return {
    backend: 'native',
    slowness: 1,
    defaultThreads: Math.min(
      process.getBuiltinModule('node:os').availableParallelism(),
      LIMITS.threads,
    ),
    run: (work, threads) => guarded(() => addon.run(work, { target, threads })),
    start(work, threads) {
      const { id, result } = guarded(() => addon.start(work, { target, threads }));
      return {
        result: result.catch(refusal),
        progress: () => addon.progress(id),
        cancel: () => addon.cancel(id),
      };
    },
  };
}

function load(): Core | QuasipathError {
  let addon: Addon;
  try {
    addon = loadAddon() as Addon;
  } catch (cause) {
    const message = `the native core is unavailable: ${(cause as Error).message}`;
    return new QuasipathError('native-unavailable', 'options.backend', message, { cause });
  }
  return nativeCore(addon, process.env.QUASIPATH_SIMD);
}

let loaded: Core | QuasipathError | undefined;
let warned = false;

/** The native core if it loads; else, unless it was asked for by name, the JS core. */
export function chooseCore(backend: Backend | undefined): Core {
  if (backend === 'js') return jsCore;
  loaded ??= load();
  if (!(loaded instanceof Error)) return loaded;
  if (backend === 'native') throw loaded;
  if (!warned) {
    warned = true;
    process.emitWarning(`Quasipath is using its slower pure-JS core, as ${loaded.message}`, {
      code: 'QUASIPATH_JS_FALLBACK',
    });
  }
  return jsCore;
}
