// Prices seeded random trades here and with QuantLib, and fails if any differs by more than it may.
// Usage: node bench/quantlib-check.mjs [TRADES_OF_EACH_KIND] [SEED]
// QUASIPATH_PYTHON names an interpreter that has QuantLib; Debian's package is quantlib-python.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { price, samplePoints } from '../dist/index.js';
import { KINDS, TODAY } from './quantlib-check-trades.mjs';

/** Student's t with 15 degrees of freedom exceeds this once in 6,000 draws. */
const STANDARD_ERRORS = 5;
const DRAWS = 32;

const [count = 6, seed = 1] = process.argv.slice(2).map(Number);
const kinds = Object.entries(KINDS);
const uniforms = samplePoints({
  sequence: 'random',
  dimension: DRAWS,
  count: count * kinds.length,
  seed,
});
const trades = kinds.flatMap(([kind, make], k) =>
  Array.from({ length: count }, (_, i) => {
    let at = (k * count + i) * DRAWS;
    return { kind, today: TODAY, ...make((low, high) => low + (high - low) * uniforms[at++]) };
  }),
);

const python = process.env.QUASIPATH_PYTHON || '/usr/bin/python3';
const script = fileURLToPath(new URL('quantlib-check.py', import.meta.url));
const peer = spawnSync(python, ['-B', script], { input: JSON.stringify(trades), encoding: 'utf8' });
if (peer.status !== 0) {
  console.error(
    `${python} could not price the trades with QuantLib: ${peer.error?.message ?? peer.stderr}`,
  );
  process.exit(2);
}
const { version, references } = JSON.parse(peer.stdout);

const rows = new Map();
let failures = 0;
for (const [i, { kind, model, product, points = 2 ** 14 }] of trades.entries()) {
  const request = {
    model,
    product,
    valuationDate: TODAY,
    method: { construction: 'bridge', points },
  };
  const { value, standardError } = await price(request);
  const reference = references[i];
  const gap = Math.abs(value - reference.value);
  const allowed = STANDARD_ERRORS * standardError + reference.error + 1e-10 * (1 + Math.abs(value));
  if (!(gap <= allowed)) {
    failures++;
    console.log(
      `${kind}: ${value} ± ${allowed} against ${reference.value} for ${JSON.stringify(request)}`,
    );
  }
  const worst = rows.get(kind) ?? { gap: 0, share: 0 };
  rows.set(kind, {
    engine: reference.engine,
    gap: Math.max(worst.gap, gap),
    share: Math.max(worst.share, gap / allowed),
  });
}

console.log(
  `${'trade'.padEnd(20)}${`QuantLib ${version}`.padEnd(52)}largest gap  share of allowance`,
);
for (const [kind, { engine, gap, share }] of rows) {
  console.log(
    kind.padEnd(20) +
      engine.padEnd(52) +
      gap.toExponential(1).padStart(11) +
      share.toFixed(2).padStart(20),
  );
}
console.log(`${trades.length - failures} of ${trades.length} trades agree`);
process.exitCode = failures === 0 && trades.length > 0 ? 0 : 1;
