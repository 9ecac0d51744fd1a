// Loads `quasipath serve` over loopback from this second process, and times its refusals.
// Usage: node bench/serve.mjs [--load mixed|small|overload] [--seconds 60] [--connections 64] [-- FLAGS]
// It exits with 1 if any request failed, other than by a 503 with Retry-After.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { availableParallelism, cpus } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { priceSync } from '../dist/index.js';
import { TINY, W1 } from './workloads.mjs';

const { values: settings, positionals: flags } = parseArgs({
  allowPositionals: true,
  options: {
    load: { type: 'string', default: 'mixed' },
    seconds: { type: 'string', default: '60' },
    connections: { type: 'string', default: '64' },
  },
});
const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const HEALTH_INTERVAL_MS = 10;

const varied = ({ model, product, method }, i) => ({
  model: { ...model, volatility: 0.2 + i / 200 },
  product: { ...product, strike: 95 + i },
  method,
});

/** Requests that are sent in rotation, each with the values that the library gives. */
function kind(path, trade, { variants = 16, trades = 1 } = {}) {
  const bodies = Array.from({ length: variants }, (_, v) => {
    const requests = Array.from({ length: trades }, (_, t) => varied(trade, v + t));
    const body = requests.map((one) => JSON.stringify(one)).join('\n');
    return { body, values: requests.map((one) => priceSync(one).value).join() };
  });
  return { path, bodies, times: [], refused: 0, failed: 0 };
}

const KINDS = {
  tiny: () => kind('/price', TINY),
  W1: () => kind('/price', W1),
  book: () => kind('/book', TINY, { trades: 20, variants: 4 }),
  large: () => kind('/price', { ...W1, method: { points: 2 ** 15 } }, { variants: 1 }),
};
/** The share of the connections that sends each kind, and the server's flags. */
const LOADS = {
  small: { shares: { tiny: 1 }, flags: [] },
  mixed: { shares: { tiny: 48 / 64, W1: 12 / 64, book: 2 / 64, large: 2 / 64 }, flags: [] },
  overload: { shares: { tiny: 1 / 16, large: 15 / 16 }, flags: ['--queue', '4'] },
};

function send(url, agent, body) {
  const started = performance.now();
  return new Promise((resolve) => {
    const method = body === undefined ? 'GET' : 'POST';
    const outgoing = request(url, { agent, method }, (response) => {
      const { statusCode: status, headers } = response;
      let text = '';
      response.on('data', (chunk) => {
        text += chunk;
      });
      response.on('error', () => resolve({}));
      response.on('end', () => resolve({ status, headers, text, ms: performance.now() - started }));
    });
    outgoing.on('error', () => resolve({})).end(body);
  });
}

const connection = () => new Agent({ keepAlive: true, maxSockets: 1 });
const valuesIn = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
    .map((row) => (row.result ?? row).value)
    .join();

async function client(url, tally, first, end) {
  const agent = connection();
  for (let i = first; performance.now() < end; i++) {
    const { body, values } = tally.bodies[i % tally.bodies.length];
    const { status, headers, text, ms } = await send(url + tally.path, agent, body);
    if (status === 200 && valuesIn(text) === values) tally.times.push(ms);
    else if (status === 503 && headers['retry-after']) {
      tally.refused++;
      await delay(1000 * headers['retry-after']);
    } else tally.failed++;
  }
  agent.destroy();
}

/** On a fixed schedule, with a further connection if need be, so that a stall is not undercounted. */
async function probeHealth(url, tally, end) {
  const agent = new Agent({ keepAlive: true });
  const probes = [];
  while (performance.now() < end) {
    probes.push(send(`${url}/health`, agent));
    await delay(HEALTH_INTERVAL_MS);
  }
  for (const { status, ms } of await Promise.all(probes)) {
    if (status === 200) tally.times.push(ms);
    else tally.failed++;
  }
  agent.destroy();
}

/** The peak resident megabytes in each sixth of the run. */
async function watchMemory(url, start, end) {
  const peaks = new Array(6).fill(0);
  for (let now = start; now < end; now = performance.now()) {
    const { text } = await send(`${url}/metrics`);
    const megabytes = Math.round(/^process_resident_memory_bytes (\d+)/m.exec(text)[1] / 2 ** 20);
    const part = Math.floor((6 * (now - start)) / (end - start));
    peaks[part] = Math.max(peaks[part], megabytes);
    await delay(500);
  }
  return peaks;
}

async function timeRefusals(url) {
  const withFixings = (fixings) => JSON.stringify({ ...W1, product: { ...W1.product, fixings } });
  const oversized = {
    'nesting 1,000,000 deep': `{"model":${'['.repeat(1e6)}`,
    '2^30 points': JSON.stringify({ ...W1, method: { points: 2 ** 30 } }),
    '10^9 fixings': withFixings(1e9),
    'an array of 500,000 fixings': withFixings(new Array(5e5).fill(1)),
    '65,000 fixings, with PCA and Greeks': JSON.stringify({
      ...JSON.parse(withFixings(new Array(65_000).fill(1))),
      method: { construction: 'pca', points: 2 ** 20 },
      greeks: ['delta', 'gamma'],
    }),
    // Last, as the upload goes on after the answer.
    'a body of 64 MiB': Buffer.alloc(2 ** 26, ' '),
  };
  const rows = {};
  for (const [name, body] of Object.entries(oversized)) {
    const answers = [];
    for (let i = 0; i < 5; i++) answers.push(await send(`${url}/price`, undefined, body));
    if (answers.some(({ status }) => !(status >= 400 && status < 500))) process.exitCode = 1;
    const times = answers.map(({ ms }) => round(ms)).sort((a, b) => a - b);
    rows[name] = { status: answers[0].status, 'median ms': times[2], 'slowest ms': times[4] };
  }
  return rows;
}

const round = (value) => Number(value?.toPrecision(3));

function summary({ times, refused, failed }, seconds) {
  times.sort((a, b) => a - b);
  const at = (share) => round(times[Math.ceil(share * times.length) - 1]);
  const rate = round(times.length / seconds);
  return {
    'a second': rate,
    'p50 ms': at(0.5),
    'p99 ms': at(0.99),
    'max ms': at(1),
    '503s': refused,
    failed,
  };
}

const load = LOADS[settings.load];
const tallies = Object.fromEntries(Object.keys(load.shares).map((name) => [name, KINDS[name]()]));
const health = { times: [], refused: 0, failed: 0 };
const server = spawn(process.execPath, [COMMAND, 'serve', '--port', '0', ...load.flags, ...flags], {
  env: { ...process.env, QUASIPATH_TOKEN: undefined },
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  const [url] = /http:\S+/.exec((await once(server.stdout, 'data'))[0]);
  console.log(`${cpus()[0].model}, ${availableParallelism()} processors, Node ${process.version}`);
  console.table(await timeRefusals(url));
  await delay(1000);

  const start = performance.now();
  const end = start + 1000 * settings.seconds;
  const clients = Object.entries(load.shares).flatMap(([name, share]) =>
    Array.from({ length: Math.ceil(share * settings.connections) }, (_, i) =>
      client(url, tallies[name], i, end),
    ),
  );
  const [memory] = await Promise.all([
    watchMemory(url, start, end),
    probeHealth(url, health, end),
    ...clients,
  ]);
  const seconds = (performance.now() - start) / 1000;

  const all = Object.entries({ ...tallies, '/health': health });
  console.log(`${settings.load}: ${clients.length} connections for ${round(seconds)} s`);
  console.table(Object.fromEntries(all.map(([name, tally]) => [name, summary(tally, seconds)])));
  console.log(`peak resident MB in each sixth of the run: ${memory.join(', ')}`);
  if (all.some(([, { failed }]) => failed > 0)) process.exitCode = 1;
} finally {
  server.kill();
}
