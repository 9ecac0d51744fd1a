// Giles, Advanced Monte Carlo Methods: a European call on 128 steps, with 64 sets of points.
// The slides have plots, no figures and no terms, so the call is the usual at-the-money one.
import { analyticPrice } from 'quasipath';
import { W1 } from '../workloads.mjs';
import { fitLine, inTurn, MONTE_CARLO, PLAIN_SOBOL, powers, priced } from './measure.mjs';
import { counted, scientific } from './sheet.mjs';

export const title = 'Giles';

const CALL = {
  model: W1.model,
  product: { type: 'european', right: 'call', strike: 100, maturity: 1 },
};
const SIZES = powers(2, 4, 14);
const METHODS = [
  ['Monte Carlo', MONTE_CARLO],
  ['Sobol, no bridge', { ...PLAIN_SOBOL, construction: 'standard' }],
  ['Sobol, bridge', { ...PLAIN_SOBOL, construction: 'bridge' }],
  ['Sobol, PCA', { ...PLAIN_SOBOL, construction: 'pca' }],
  ['lattice, bridge', { sequence: 'lattice', construction: 'bridge' }],
  ['`auto`', {}],
];

export async function reproduce(sheet) {
  const exact = analyticPrice(CALL);
  const results = await inTurn(METHODS, async ([name, method]) => {
    const runs = await inTurn(SIZES, (points, seed) =>
      priced(CALL, { ...method, points, seed, steps: 128, replicates: 64 }),
    );
    const bounds = runs.map(({ standardError }) => 3 * standardError);
    const errors = runs.map(({ value }) => Math.abs(value - exact));
    const worst = Math.max(...errors.map((error, i) => error / bounds[i]));
    return { name, bound: bounds.at(-1), error: errors.at(-1), worst, ...fitLine(SIZES, bounds) };
  });
  const [plain, standard, bridge, pca, , auto] = results;
  sheet.table(
    `The call at 64 × ${counted(SIZES.at(-1))} points`,
    [
      'method',
      'error',
      'bound of 3 standard errors',
      'its rate',
      'largest error over bound, at any size',
    ],
    results.map(({ name, error, bound, rate, worst }) => [
      name,
      scientific(error),
      scientific(bound),
      name === auto.name ? 'exact' : rate.toFixed(2),
      // Four standard errors: three are passed by chance somewhere among so many sizes.
      sheet.ratio(`${name}, error over bound`, worst, 4 / 3),
    ]),
  );
  sheet.claims('Findings', [
    ['Sobol beats Monte Carlo', standard.bound / plain.bound, 1],
    ['the bridge is much better than none', bridge.bound / standard.bound, 0.5],
    ['so is PCA', pca.bound / standard.bound, 0.5],
    ['the bridge suits a European better than PCA', bridge.bound / pca.bound, 1],
    ['(`auto` over the bridge)', Math.max(auto.bound, auto.error) / bridge.bound, 1],
  ]);
}
