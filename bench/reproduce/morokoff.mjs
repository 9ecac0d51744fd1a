// Morokoff (1998), Table 1: ten methods on a 30-year Vasicek bond.
import { analyticPrice } from 'quasipath';
import { W4 } from '../workloads.mjs';
import {
  fitLine,
  inTurn,
  MONTE_CARLO,
  PLAIN_SOBOL,
  powers,
  priced,
  replicateError,
} from './measure.mjs';
import { scientific } from './sheet.mjs';

export const title = 'Morokoff (1998)';

const RUNS = 25;
const QUOTED_AT = 10_000;
const TWOS = powers(2, 8, 17);
const THREES = powers(3, 5, 9);
const PRIMES = [257, 509, 1021, 2053, 4093, 8191, 16381];

const anti = { antithetic: true };
const taylor = { ...anti, controlVariate: 'taylor' };
const standard = { ...PLAIN_SOBOL, construction: 'standard' };
const bridge = { ...PLAIN_SOBOL, construction: 'bridge' };
const reordered = { construction: 'standard', reordering: true };

/** Name, method, sizes; then the paper's rate and relative error. */
const TABLE = [
  ['MC', MONTE_CARLO, TWOS, 0.508, 6.05e-4],
  ['QMC', standard, TWOS, 0.632, 1.05e-4],
  ['MC-anti', { ...MONTE_CARLO, ...anti }, TWOS, 0.518, 4.42e-5],
  ['QMC-anti', { ...standard, ...anti }, TWOS, 0.591, 9.9e-5],
  ['QMC-BB-anti', { ...bridge, ...anti }, TWOS, 0.779, 7.33e-6],
  ['MC-TAY', { ...MONTE_CARLO, ...taylor }, TWOS, 0.508, 4.44e-7],
  ['QMC-BB-TAY', { ...bridge, ...taylor }, TWOS, 0.65, 1.38e-7],
  ['REO', reordered, THREES, 0.53, 3.04e-5],
  ['REO-anti', { ...reordered, ...anti }, THREES, 0.491, 3e-5],
  ['REO-BB-anti', { ...reordered, ...anti, construction: 'bridge' }, PRIMES, 0.461, 4.01e-5],
];

export async function reproduce(sheet) {
  const exact = analyticPrice(W4);
  const errorOf = async (method, points, seed) =>
    replicateError(await priced(W4, { ...method, points, seed, replicates: RUNS }), exact) / exact;

  const rows = await inTurn(TABLE, async ([name, method, sizes, rate, error]) => {
    const line = fitLine(sizes, await inTurn(sizes, (points, i) => errorOf(method, points, i + 1)));
    const ours = line.at(QUOTED_AT);
    const ratio = sheet.error(name, ours, error);
    return [
      name,
      rate.toFixed(2),
      line.rate.toFixed(2),
      scientific(error),
      scientific(ours),
      ratio,
    ];
  });
  const best = Math.min(...TABLE.map((row) => row[4]));
  const auto = await errorOf({}, 8192, 1);
  rows.push([
    '`auto`, N = 8,192',
    '',
    '',
    `best: ${scientific(best)}`,
    scientific(auto),
    sheet.auto('Table 1', auto, best),
  ]);
  const head = ['method', 'their rate', 'ours', 'their error', 'ours', 'ratio'];
  sheet.table('Table 1: relative RMS error at N = 10,000', head, rows);
}
