// Imai and Tan (2002), Tables 2 and 3: an Asian basket in 2,500 dimensions.
import { W2, W2_UNCORRELATED } from '../workloads.mjs';
import { inTurn, priced, pricedAtPaths } from './measure.mjs';
import { counted, scientific } from './sheet.mjs';

export const title = 'Imai and Tan (2002)';

const THEIR_REPLICATES = 10;
/** More than theirs, so that our side of a ratio is steadier; errors are scaled to their number. */
const REPLICATES = 20;
const TRADES = { 0: W2_UNCORRELATED, 0.4: W2 };
const lt = (components) => ({ type: 'linear-transformation', components });
const CONSTRUCTIONS = { standard: 'standard', PCA: 'pca', 'LT 100': lt(100), 'LT 50': lt(50) };

/** Correlation, points and the supercube's group; then value(standard error) by construction. */
const TABLE_2 = [
  [0, 4096, undefined, '3.429(0.027) 3.451(0.022) 3.425(0.027) 3.425(0.028)'],
  [0, 8192, undefined, '3.457(0.022) 3.438(0.017) 3.423(0.018) 3.422(0.019)'],
  [0.4, 4096, undefined, '5.673(0.049) 5.609(0.048) 5.618(0.049) 5.619(0.049)'],
  [0.4, 8192, undefined, '5.672(0.036) 5.616(0.037) 5.618(0.035) 5.619(0.035)'],
];
const TABLE_3 = [
  [0, 4096, 50, '3.438(0.007) 3.443(0.003) 3.447(0.001) 3.448(0.001)'],
  [0, 4096, 25, '3.434(0.007) 3.444(0.003) 3.445(0.001) 3.446(0.001)'],
  [0, 8192, 50, '3.411(0.006) 3.447(0.002) 3.445(0.001) 3.444(0.001)'],
  [0, 8192, 25, '3.414(0.009) 3.448(0.002) 3.445(0.001) 3.444(0.001)'],
  [0.4, 4096, 50, '5.657(0.015) 5.658(0.001) 5.657(0.001) 5.656(0.001)'],
  [0.4, 4096, 25, '5.633(0.016) 5.658(0.001) 5.657(0.001) 5.657(0.001)'],
  [0.4, 8192, 50, '5.613(0.015) 5.658(0.001) 5.657(0.001) 5.658(0.001)'],
  [0.4, 8192, 25, '5.603(0.021) 5.659(0.001) 5.657(0.001) 5.658(0.001)'],
];
/** Their best standard error is printed as 0.001, so it may be as small as this. */
const BEST = 0.0005;

const UNDERSTATED = {
  text: 'Their standard errors in this column are from ten replicates, and understate their errors: four of their eight values lie 2.6 to 5.4 of those from the true price. Their actual RMS error is 0.023 for ρ 0, and 0.037 for ρ 0.4.',
  upTo: 2.5,
};

const scaled = ({ standardError }) => standardError * Math.sqrt(REPLICATES / THEIR_REPLICATES);

async function table(sheet, name, rows, sequence) {
  const cells = await inTurn(rows, async ([correlation, points, supercube, printed], seed) => {
    const setting = `ρ ${correlation}, N ${counted(points)}${supercube ? `, LSS ${supercube}` : ''}`;
    const figures = await inTurn(
      Object.entries(CONSTRUCTIONS),
      async ([label, construction], i) => {
        const method = { sequence, supercube, construction, points, seed, replicates: REPLICATES };
        const result = await priced(TRADES[correlation], method);
        const theirs = printed.split(' ')[i];
        const error = Number(/\((.*)\)/.exec(theirs)[1]);
        const ratio = sheet.error(
          `${setting}, ${label}`,
          scaled(result),
          error,
          supercube && label === 'standard' && UNDERSTATED,
        );
        return [theirs, `${result.value.toFixed(4)}(${scaled(result).toFixed(4)})`, ratio];
      },
    );
    return ['theirs', 'ours', 'ratio'].map((side, k) => [
      k === 0 ? setting : '',
      side,
      ...figures.map((figure) => figure[k]),
    ]);
  });
  sheet.table(name, ['setting', '', ...Object.keys(CONSTRUCTIONS)], cells.flat());
}

export async function reproduce(sheet) {
  await table(sheet, 'Table 2: Monte Carlo, value(standard error)', TABLE_2, 'random');
  await table(sheet, 'Table 3: scrambled Sobol in Latin supercubes', TABLE_3, 'sobol');
  const rows = await inTurn(Object.entries(TRADES), async ([correlation, trade]) => {
    const result = await pricedAtPaths(trade, { replicates: REPLICATES }, 4096);
    const ratio = sheet.auto(`ρ ${correlation}`, scaled(result), BEST);
    return [correlation, result.value.toFixed(6), scientific(scaled(result)), ratio];
  });
  sheet.table(
    '`auto` at 4,096 paths',
    ['ρ', 'value', 'standard error', `over their best, taken as ${BEST}`],
    rows,
  );
}
