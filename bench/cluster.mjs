// What the cluster costs: the built command on one and two threads, and through as many workers.
// node bench/cluster.mjs [RUNS]. Starts its own Redis on a free loopback port.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inRoot } from '../scripts/common.mjs';
import { findRedisServer } from '../test/cluster/redis-server.mjs';
import { W1 } from './workloads.mjs';

const RUNS = Number(process.argv[2] ?? 3);
const TRADES = 1000;
const MAIN = inRoot('dist/cli/main.js');
const folder = fs.mkdtempSync(join(tmpdir(), 'quasipath-bench-'));
const services = [];

async function serve(command, args, ready, env) {
  const child = spawn(command, args, { cwd: folder, env });
  services.push(child);
  await new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error(`${command} ended`)));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => ready.test(text) && resolve());
    }
  });
}

async function medianSeconds(args) {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const started = performance.now();
    const child = spawn(process.execPath, [MAIN, ...args], {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    const [code] = await once(child, 'exit');
    if (code !== 0) throw new Error(`exit code ${code}`);
    times.push((performance.now() - started) / 1000);
  }
  return Number(times.sort((a, b) => a - b)[RUNS >> 1].toFixed(2));
}

const withPoints = (points) => ({ ...W1, method: { construction: 'bridge', points } });
const trade = (_, i) => ({ model: W1.model, product: { ...W1.product, strike: 90 + (i % 21) } });
const CASES = [
  ['start-up', 'price', [withPoints(16)]],
  ['one large trade', 'price', [withPoints(2 ** 18)]],
  [`${TRADES} small trades`, 'book', Array.from({ length: TRADES }, trade)],
];

try {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const { command, env } = findRedisServer();
  const settings = ['--port', `${port}`, '--bind', '127.0.0.1', '--appendonly', 'yes'];
  await serve(command, settings, /Ready to accept/, env);
  const redis = ['--redis', `redis://127.0.0.1:${port}`];
  const table = {};
  const columns = {
    '1 thread': ['--threads', '1'],
    '2 threads': ['--threads', '2'],
    '1 worker': ['--threads', '1', ...redis],
    '2 workers': ['--threads', '1', ...redis],
  };
  for (const [column, flags] of Object.entries(columns)) {
    if (flags.includes('--redis'))
      await serve(process.execPath, [MAIN, 'worker', ...flags], /ready on/);
    for (const [name, verb, requests] of CASES) {
      fs.writeFileSync(
        join(folder, 'input.json'),
        requests.map((request) => JSON.stringify(request)).join('\n'),
      );
      table[name] = {
        ...table[name],
        [column]: await medianSeconds([verb, 'input.json', ...flags]),
      };
    }
  }
  console.table(table);
} finally {
  for (const child of services.reverse()) {
    if (child.kill()) await once(child, 'exit');
  }
  fs.rmSync(folder, { recursive: true, force: true });
}
