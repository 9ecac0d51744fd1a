// What a server feels while Quasipath works: stalls of the event loop, the wait for an abort, peak
// memory, and the time to refuse oversized input. Exits with 1 if a figure is past its bound.
// `responsiveness.mjs [stall|warm-stall|abort|memory|refusal]...`; each figure comes from a new process.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { price } from 'quasipath';
import { W7 } from './smile-workloads.mjs';
import { TINY, W2 } from './workloads.mjs';

const REPEATS = Number(process.env.REPEATS ?? 3);
const PCA = { construction: 'pca' };
const STEPPED = { construction: 'bridge', steps: 360 };
/** The JS core is slower, and so is given less to do. */
const RUNS = {
  'native, pca': ['native', { ...PCA, points: 4096 }],
  'native, auto': ['native', { tolerance: { absolute: 2e-4 } }],
  'js, pca': ['js', { ...PCA, points: 256 }],
  'js, auto': ['js', { tolerance: { absolute: 1e-3 } }],
};

const filled = (length, value) => new Array(length).fill(value);
const withModel = (fields) => ({ ...W2, model: { ...W2.model, ...fields } });
const withProduct = (fields) => ({ ...W2, product: { ...W2.product, ...fields } });
const withNodes = (nodes) => ({
  ...W2,
  product: { type: 'custom', version: 1, nodes, cashflows: [{ time: 1, amount: 0 }] },
});
const OVERSIZED = {
  '10⁹ fixings': () => withProduct({ fixings: 1e9 }),
  '10 assets × 100,000 fixings': () => withProduct({ fixings: 1e5 }),
  '500,000 fixing times': () => withProduct({ fixings: filled(5e5, 1) }),
  '10 million fixing times': () => withProduct({ fixings: filled(1e7, 1) }),
  '500,000 spots that are text': () => withModel({ spot: filled(5e5, 'x') }),
  '10 assets × 100,000 times': () =>
    withProduct({ fixings: filled(1e5).map((_, j) => (j + 1) / 1e5) }),
  'a million entries of text': () => withModel({ correlation: filled(1000, filled(1000, 'x')) }),
  'a 1,001 × 1,000 correlation': () => withModel({ correlation: filled(1001, filled(1000, 0.5)) }),
  'a 2,000 × 2,000 correlation': () => withModel({ correlation: filled(2000, filled(2000, 0.5)) }),
  'a 5,000 × 5,000 correlation': () => withModel({ correlation: filled(5000, filled(5000, 0.5)) }),
  '400,000 payoff nodes': () => withNodes(filled(4e5, { type: 'constant', value: 1 })),
  '100,000 unknown fields': () =>
    withModel(Object.fromEntries(filled(1e5).map((_, i) => [`k${i}`, i]))),
  'a million levels of nesting': () =>
    withModel({ spot: filled(1e6).reduce((inner) => [inner], 1) }),
  '2⁴⁰ points': () => ({ ...W2, method: { points: 2 ** 40 } }),
};

/** The moment at which a call fails, as it must, with one of these codes. */
async function failure(request, options, codes) {
  const { code } = await price(request, options).catch((error) => error);
  if (!codes.includes(code)) throw new Error(`expected ${codes.join(' or ')}, received ${code}`);
  return performance.now();
}

/** The longest gap between the ticks of a 1 ms timer. */
async function longestStall([backend, method]) {
  let last = performance.now();
  let longest = 0;
  const timer = setInterval(() => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }, 1);
  await price({ ...W2, method }, { backend });
  await sleep(2);
  clearInterval(timer);
  return longest;
}

const MEASURES = {
  /** In a process's first call, while V8 still interprets the planner. */
  stall: { cases: RUNS, bound: [20, 'ms'], measure: longestStall },
  'warm-stall': {
    cases: RUNS,
    bound: [20, 'ms'],
    async measure([backend, method]) {
      const brief = { construction: method.construction, points: 8, replicates: 2 };
      for (let i = 0; i < 3; i++) await price({ ...W2, method: brief }, { backend });
      return longestStall([backend, method]);
    },
  },
  /** The longest time from when an abort was due until the call failed. */
  abort: {
    cases: RUNS,
    bound: [50, 'ms'],
    async measure([backend, { construction }]) {
      const request = { ...W2, method: { construction, points: 2 ** 24 } };
      let longest = 0;
      for (const delay of [5, 10, 20, 50, 100, 200, 400]) {
        const due = performance.now() + delay;
        const signal = AbortSignal.timeout(delay);
        const failed = await failure(request, { backend, signal }, ['aborted']);
        longest = Math.max(longest, failed - due);
      }
      return longest;
    },
  },
  memory: {
    cases: {
      'pca, 4,096 points': { ...W2, method: { ...PCA, points: 4096 } },
      'pca, 40,960 points': { ...W2, method: { ...PCA, points: 40960 } },
      'W7, 4,096 points': { ...W7, method: { ...STEPPED, points: 4096 } },
      'W7, 262,144 points': { ...W7, method: { ...STEPPED, points: 2 ** 18 } },
    },
    bound: [200, 'MB'],
    async measure(request) {
      await price(request, { backend: 'native' });
      return (process.resourceUsage().maxRSS * 1024) / 1e6;
    },
  },
  refusal: {
    cases: OVERSIZED,
    bound: [100, 'ms'],
    async measure(build) {
      await price(TINY);
      const request = build();
      const started = performance.now();
      return (
        (await failure(request, {}, ['limit-exceeded', 'unknown-field', 'invalid-value'])) - started
      );
    },
  },
};

const [first, ...rest] = process.argv.slice(2);
if (first === '--one') {
  const { cases, measure } = MEASURES[rest[0]];
  console.log(await measure(cases[rest[1]]));
} else {
  for (const name of first ? [first, ...rest] : Object.keys(MEASURES)) {
    const {
      cases,
      bound: [most, unit],
    } = MEASURES[name];
    console.log(`${name}: the worst of ${REPEATS} processes; the bound is ${most} ${unit}`);
    for (const label of Object.keys(cases)) {
      const once = () =>
        Number(execFileSync(process.execPath, [import.meta.filename, '--one', name, label]));
      const worst = Math.max(...filled(REPEATS).map(once));
      console.log(
        `  ${label.padEnd(32)}${worst.toFixed(1).padStart(8)} ${unit}${worst < most ? '' : '  over'}`,
      );
      if (!(worst < most)) process.exitCode = 1;
    }
  }
}
