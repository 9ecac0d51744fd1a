// The time and memory of `quasipath book` against the time that its trades spend in the native core.
// Usage: node bench/book.mjs [--trades 10000,100000] [--points 1024] [--construction auto]
//                            [--format csv|jsonl|json]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { loadAddon } from '../dist/core/addon-file.js';
import { priceSync } from '../dist/index.js';

const { values: settings } = parseArgs({
  options: {
    trades: { type: 'string', default: '10000,100000' },
    points: { type: 'string', default: '1024' },
    construction: { type: 'string', default: 'auto' },
    format: { type: 'string', default: 'csv' },
  },
});
const sizes = settings.trades.split(',').map(Number);
const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
// getrusage's peak survives exec, and so would be this process's; Linux has the child's own.
const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync } from 'node:fs';
  process.on('exit', () => {
    const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
    console.log(/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
  });`)}`;

/** No two trades share a model or a time grid. Each term steps by an irrational (Weyl, 1916). */
function asian(index) {
  const within = (prime, low, high) =>
    Number((low + (high - low) * ((index * Math.sqrt(prime)) % 1)).toFixed(4));
  return {
    model: {
      type: 'black-scholes',
      spot: within(2, 90, 110),
      volatility: within(3, 0.15, 0.5),
      rate: within(5, 0, 0.06),
    },
    product: {
      type: 'asian',
      right: index % 2 ? 'put' : 'call',
      strike: within(7, 90, 110),
      maturity: within(11, 0.25, 3),
      fixings: [12, 26, 52, 126, 252][index % 5],
    },
    method: { points: Number(settings.points), construction: settings.construction },
  };
}

function bookText(count) {
  const trades = Array.from({ length: count }, (_, index) => ({
    id: `T${index}`,
    ...asian(index),
  }));
  if (settings.format === 'json') return JSON.stringify(trades);
  if (settings.format === 'jsonl') return trades.map((trade) => JSON.stringify(trade)).join('\n');
  const rows = trades.map(({ id, model, product, method }) =>
    [id, ...[model, product, method].flatMap(Object.values)].join(),
  );
  const header =
    'id,model,spot,volatility,rate,product,right,strike,maturity,fixings,points,construction';
  return [header, ...rows].join('\n');
}

/** Prices the trades one at a time on every thread, timing the core's simulations apart. */
function oneAtATime(count) {
  const addon = loadAddon();
  const { run } = addon;
  let simulation = 0;
  addon.run = (work, placement) => {
    const started = performance.now();
    const sums = run(work, placement);
    if (work.kind === 'sums') simulation += performance.now() - started;
    return sums;
  };
  const started = performance.now();
  const prices = Array.from(
    { length: count },
    (_, index) => priceSync(asian(index), { backend: 'native' }).value,
  );
  return { prices, simulation: simulation / 1000, whole: (performance.now() - started) / 1000 };
}

function asBook(count, folder, expected) {
  const [book, results] = [join(folder, 'book'), join(folder, 'results.csv')];
  writeFileSync(book, bookText(count));
  const args = [
    '--import',
    REPORT_PEAK,
    COMMAND,
    'book',
    book,
    '-o',
    results,
    '--backend',
    'native',
  ];
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`the book failed: ${stderr}`);
  const rows = readFileSync(results, 'utf8').trimEnd().split('\n').slice(1);
  const same = expected.every((value, index) => Number(rows[index].split(',')[2]) === value);
  if (rows.length !== count || !same) throw new Error('the book differs from its trades alone');
  return { seconds, megabytes: Number(stdout) / 1024 };
}

console.log(`${cpus()[0].model}, ${availableParallelism()} threads, Node.js ${process.version}`);
const { prices, simulation, whole } = oneAtATime(sizes[0]);
console.log(
  `${sizes[0]} trades of ${settings.points} points (${settings.construction}), one at a time: ` +
    `${simulation.toFixed(2)} s simulating, ${whole.toFixed(2)} s with planning`,
);
const folder = mkdtempSync(join(tmpdir(), 'quasipath-'));
try {
  for (const count of sizes) {
    const { seconds, megabytes } = asBook(count, folder, prices);
    const times = (total) => (seconds / count / (total / sizes[0])).toFixed(2);
    console.log(
      `book of ${count}: ${seconds.toFixed(2)} s, per trade ${times(simulation)} times the ` +
        `simulation and ${times(whole)} times the time alone, peak memory ${megabytes.toFixed(0)} MB`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
