// Finds redis-server, or unpacks Debian's into vendor/redis. Nothing on the system changes.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { inRoot, run } from '../../scripts/common.mjs';
import { privateApt } from '../../scripts/eigen.mjs';

const runs = ({ command, env }) => spawnSync(command, ['--version'], { env }).status === 0;

function unpackedIn(folder) {
  const libraries = ['usr/lib', 'lib']
    .map((name) => join(folder, name))
    .filter(fs.existsSync)
    .flatMap((parent) => fs.readdirSync(parent).map((name) => join(parent, name)));
  const env = { ...process.env, LD_LIBRARY_PATH: libraries.join(delimiter) };
  return { command: join(folder, 'usr/bin/redis-server'), env };
}

/** With whichever of its libraries the system lacks. */
function unpackDebianPackage(destination) {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'quasipath-apt-'));
  const draft = `${destination}.${process.pid}`;
  try {
    const options = privateApt(scratch);
    const wanted = ['redis-server', 'redis-tools'];
    const simulation = ['-c', 'apt.conf', '--simulate', '--no-install-recommends', 'install'];
    const { stdout } = spawnSync('apt-get', [...simulation, ...wanted], options);
    const missing = [...`${stdout}`.matchAll(/^Inst (lib\S+)/gm)].map(([, name]) => name);
    run('apt-get', ['-c', 'apt.conf', '-qq', 'download', ...wanted, ...missing], options);
    fs.mkdirSync(dirname(destination), { recursive: true });
    for (const archive of fs.readdirSync(scratch).filter((name) => name.endsWith('.deb'))) {
      run('dpkg', ['-x', archive, draft], options);
    }
    if (!runs(unpackedIn(draft))) throw new Error("Debian's redis-server does not run here");
    // Another test file may have been quicker.
    if (runs(unpackedIn(destination))) return;
    fs.rmSync(destination, { recursive: true, force: true });
    fs.renameSync(draft, destination);
  } finally {
    for (const folder of [scratch, draft]) fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** How to run redis-server; or nothing, with a warning, unless QUASIPATH_REQUIRE_REDIS is set. */
export function findRedisServer(vendored = inRoot('vendor/redis')) {
  const found = [{ command: 'redis-server', env: process.env }, unpackedIn(vendored)].find(runs);
  if (found) return found;
  try {
    unpackDebianPackage(vendored);
    return unpackedIn(vendored);
  } catch (error) {
    const problem = `redis-server is not installed, and could not be unpacked: ${error.message}`;
    if (process.env.QUASIPATH_REQUIRE_REDIS) throw new Error(problem);
    process.stderr.write(`\nWARNING: THE CLUSTER'S TESTS ARE SKIPPED. ${problem}\n\n`);
    return undefined;
  }
}
