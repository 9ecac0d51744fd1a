// Uses a prebuilt addon that loads, else compiles one, else warns once. It never fails an install.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, openSync } from 'node:fs';
import { inRoot, run, say } from './common.mjs';

/** Asked of another process, since a binary made for another system may crash the one that loads it. */
function addonLoads() {
  const loader = new URL('../dist/core/addon-file.js', import.meta.url);
  const probe = `import(${JSON.stringify(loader)}).then(({ loadAddon }) => loadAddon())`;
  return spawnSync(process.execPath, ['-e', probe]).status === 0;
}

function compile() {
  const script = inRoot('scripts/build-addon.mjs');
  const logFile = inRoot('build/install.log');
  try {
    mkdirSync(inRoot('build'), { recursive: true });
    const log = openSync(logFile, 'w');
    run(process.execPath, [script], { stdio: ['ignore', log, log] });
  } catch {
    say(
      'warning: no prebuilt addon fits this machine and compiling one failed, so a slower ' +
        `core will be used. See ${logFile}. With GCC or Clang installed, run: node "${script}"`,
    );
  }
}

// Only a clone has this script, which does the building there.
if (!existsSync(inRoot('scripts/prepare.mjs')) && !addonLoads()) compile();
