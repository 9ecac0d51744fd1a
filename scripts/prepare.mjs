// Readies the tree for packing: dist/, and this machine's addon as a prebuild. Package managers also
// run this to install from a git URL, where a machine without a compiler must still get a core.
import { rmSync } from 'node:fs';
import { buildAddon } from './build-addon.mjs';
import { buildWasm } from './build-wasm.mjs';
import { bundle } from './bundle.mjs';
import { replaceFile, root, say, whenMain } from './common.mjs';
import { installDependencies } from './dependencies.mjs';
import { undoGlobalLink } from './global-link.mjs';

/** Not told by a `prepack` script, since pnpm runs that one for a git URL too. */
const isPacking = ['pack', 'publish'].includes(process.env.npm_command);

await whenMain(import.meta.url, async () => {
  if (process.env.QUASIPATH_SANITIZE) throw new Error('unset QUASIPATH_SANITIZE before packing');
  undoGlobalLink();
  installDependencies();
  await buildWasm();
  await bundle();
  const { prebuildFile } = await import('../dist/core/addon-file.js');
  // Those of an earlier release may come from other sources.
  rmSync(`${root}/prebuilds`, { recursive: true, force: true });
  try {
    replaceFile(await buildAddon(), prebuildFile(root));
  } catch (error) {
    if (isPacking) throw error;
    say(`the native core was not built: ${error.message}`);
  }
});
