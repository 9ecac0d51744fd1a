// Time to tolerance of `auto` beside that of the best named method, on one thread, planning included.
// Usage: node bench/auto.mjs [NAME_PATTERN]
import { priceSync } from 'quasipath';
import { TRADES } from './trades.mjs';

const CONSTRUCTIONS = ['standard', 'bridge', 'pca', 'linear-transformation', 'active-subspace'];
const TECHNIQUES = [
  { preintegration: true, controlVariate: 'forward' },
  { preintegration: true, controlVariate: 'forward', widening: true },
  { preintegration: true },
  {},
  { widening: true },
  { antithetic: true },
  { controlVariate: true },
  { importanceSampling: true },
];
const NAMED = TECHNIQUES.flatMap((more) =>
  CONSTRUCTIONS.map((construction) => ({ construction, ...more })),
);
/** Points grow by doubling, so one seed's time says little. */
const SEEDS = [1, 2, 3, 4];
const GAVE_UP = new Error('slower than the best so far');

/** The mean milliseconds over the seeds, or Infinity as soon as that must exceed `most`. */
function meanTime({ model, product, method: { tolerance } }, method, most) {
  let left = most * SEEDS.length;
  let total = 0;
  let result;
  for (const seed of SEEDS) {
    const request = { model, product, method: { ...method, tolerance, seed } };
    let best = Infinity;
    for (let run = 0, spent = 0; run < 20 && spent < 20; run++) {
      const started = performance.now();
      const onProgress = () => {
        if (performance.now() - started > Math.max(left, 20)) throw GAVE_UP;
      };
      try {
        result = priceSync(request, { threads: 1, onProgress });
      } catch (error) {
        if (error === GAVE_UP) return { ms: Infinity };
        throw error;
      }
      const ms = performance.now() - started;
      best = Math.min(best, ms);
      spent += ms;
    }
    left -= best;
    total += best;
    if (left < 0 || !result.converged) return { ms: Infinity };
  }
  return { ms: total / SEEDS.length, method: result.method };
}

function describe({ construction, controlVariate, ...method }) {
  const flags = ['preintegration', 'importanceSampling', 'widening', 'antithetic'];
  return [
    construction.type ? `${construction.type} ${construction.components}` : construction,
    controlVariate && `${controlVariate} control`,
    ...flags.filter((flag) => method[flag]),
  ]
    .filter(Boolean)
    .join(', ');
}

const pattern = new RegExp(process.argv[2] ?? '');
// The named methods run so often that the engine compiles their planning; `auto` gets the same.
for (const end = performance.now() + 3000; performance.now() < end; ) {
  for (const name of ['Asian, 12 fixings, loose', 'basket, 5 assets', 'best of 5'])
    priceSync(TRADES[name], { threads: 1 });
}
const ratios = [];
console.log('| trade | auto, ms | best named, ms | ratio | auto chose | best named |');
console.log('| --- | --- | --- | --- | --- | --- |');
for (const [name, trade] of Object.entries(TRADES).filter(([name]) => pattern.test(name))) {
  const warmUp = meanTime(trade, {}, Infinity);
  let best = { ms: 3 * warmUp.ms };
  for (const method of NAMED) {
    const found = meanTime(trade, method, best.ms);
    if (found.ms < best.ms) best = found;
  }
  const auto = meanTime(trade, {}, Infinity);
  const ratio = auto.ms / best.ms;
  ratios.push(ratio);
  const [over, under] = best.method ? ['', ''] : ['over ', 'under '];
  const cells = [
    name,
    auto.ms.toPrecision(3),
    over + best.ms.toPrecision(3),
    under + ratio.toFixed(2),
    describe(auto.method),
    best.method ? describe(best.method) : '',
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
console.log(`\nThe worst ratio of ${ratios.length} trades is ${Math.max(...ratios).toFixed(2)}.`);
