// Readies the tree for packing: dist/, and this machine's addon as a prebuild. npm also runs this
// to install from a git URL, where a machine without a compiler must still get the JS core.
import { buildAddon } from './build-addon.mjs';
import { bundle } from './bundle.mjs';
import { replaceFile, root, say, whenMain } from './common.mjs';
import { installDependencies } from './dependencies.mjs';

await whenMain(import.meta.url, async ([flag]) => {
  if (process.env.QUASIPATH_SANITIZE) throw new Error('unset QUASIPATH_SANITIZE before packing');
  installDependencies();
  await bundle();
  const { prebuildFile } = await import('../dist/core/addon-file.js');
  try {
    replaceFile(await buildAddon(), prebuildFile(root));
  } catch (error) {
    if (flag === '--require-addon') throw error;
    say(`the native core was not built: ${error.message}`);
  }
});
