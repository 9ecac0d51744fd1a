// How often 95% intervals hold the true value. Usage: node bench/coverage.mjs [SEEDS] [METHOD_JSON]
import * as quasipath from 'quasipath';
import { coverage, coverageCases } from './coverage-cases.mjs';

const seeds = Number(process.argv[2] ?? 1000);
const method = JSON.parse(process.argv[3] ?? '{}');
console.log('| payoff | 256 points | 1,024 points | tolerance | covered |');
console.log('| --- | --- | --- | --- | --- |');
for (const [name, item] of Object.entries(coverageCases(quasipath))) {
  const share = (more) =>
    `${(100 * coverage(quasipath.priceSync, item, { ...method, ...more }, seeds)).toFixed(1)}%`;
  const { relative } = item;
  const cells = [
    name,
    share({ points: 256 }),
    share({ points: 1024 }),
    relative.toExponential(),
    share({ tolerance: { relative } }),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
