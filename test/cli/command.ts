import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Starts the built command in the project's root, with its standard input left open. */
export function start(args, env = {}) {
  const child = spawn(process.execPath, ['dist/cli/main.js', ...args], {
    cwd: root,
    env: { ...process.env, ...env },
  });
  const streams = [child.stdout, child.stderr].map((stream) => {
    const chunks = [];
    stream.on('data', (chunk) => chunks.push(chunk));
    return chunks;
  });
  const finished = once(child, 'close').then(([code]) => {
    const [stdout, stderr] = streams.map((chunks) => Buffer.concat(chunks).toString());
    return { code, stdout, stderr };
  });
  return { child, finished };
}

export function quasipath(args, input = '', env = {}) {
  const { child, finished } = start(args, env);
  // The command may refuse its arguments and leave before it reads.
  child.stdin.on('error', () => {}).end(input);
  return finished;
}
