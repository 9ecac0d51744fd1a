// Åkesson and Lehoczky (2000), section 5: a CMO under Hull–White. Tables 4 and 5 have figures; the
// comparisons of methods have only plots, so it is their findings that are checked.
import { W3 } from '../workloads.mjs';
import {
  fitLine,
  inTurn,
  MONTE_CARLO,
  mean,
  PLAIN_SOBOL,
  powers,
  priced,
  pricedAtPaths,
} from './measure.mjs';
import { ALLOWED, counted, scientific } from './sheet.mjs';

export const title = 'Åkesson and Lehoczky (2000)';

const INSTRUMENTS = ['A', 'B', 'C', 'D', 'IO', 'PO', 'PT'];
const PASS_THROUGH = 6;
const RUNS = 50;
const SIZES = powers(2, 8, 14);
const COMPARED_AT = 4096;

/** Mean and its standard deviation, from 200 shifts of 2¹⁹ points. */
const TABLE_4 = [
  [197.6356719, 9.7e-6],
  [36.9147492, 4.5e-6],
  [100.176674, 1.3e-5],
  [78.911907, 1.4e-5],
  [155.95061, 1.5e-4],
  [257.6884, 1.4e-4],
  [413.639002, 3e-5],
];
const TABLE_5 = {
  STD: [0.52, 0.54, 0.53, 0.52, 0.49, 0.5, 0.52],
  PC: [0.77, 0.7, 0.77, 0.89, 0.68, 0.75, 0.83],
  BB: [0.77, 0.72, 0.81, 0.88, 0.77, 0.81, 0.85],
  WPC: [0.85, 0.86, 0.91, 1, 0.71, 0.8, 0.97],
  WPC2: [0.93, 0.88, 0.91, 0.98, 0.72, 0.83, 0.91],
  'STD-anti': [0.54, 0.51, 0.5, 0.47, 0.53, 0.48, 0.51],
  'PC-anti': [0.65, 0.64, 0.78, 0.68, 0.54, 0.54, 0.71],
  'BB-anti': [0.64, 0.68, 0.66, 0.71, 0.61, 0.58, 0.72],
  'WPC-anti': [0.77, 0.72, 0.73, 0.76, 0.64, 0.64, 0.71],
  'WPC2-anti': [0.81, 0.83, 0.78, 0.78, 0.66, 0.63, 0.79],
};

const CAUSES = {
  plateau: {
    text: "The bridge's error on IO and PO hardly falls from 4,096 to 16,384 of these Sobol points, and then catches up. A lattice has no such plateau, so it lies in the direction numbers, which are not the paper's.",
    upTo: 2,
  },
  filling: {
    text: "Here the rest of the path comes from a bridge on further Sobol dimensions, so fewer components lose nothing. The paper's partial PCA fills it in time order, and its subsequence with pseudo-random numbers.",
    upTo: 1.3,
  },
  noise: {
    text: 'The paper gives no size for this lead, and a ratio from 50 runs is uncertain by 14%: within two of those, the methods cannot be told apart.',
    upTo: 1.3,
  },
  sobol: {
    text: "Joe and Kuo's Sobol points are far better in high dimensions than the paper's, which lost to random antithetic pairs. Generalized Faure stands to Monte Carlo as the paper found.",
    upTo: 4,
  },
};

const weights = Array.from({ length: W3.product.months }, (_, j) =>
  Math.exp((-0.09 * (j + 1)) / 12),
);
const sobol = (construction) => ({ ...PLAIN_SOBOL, construction });
const faure = (construction) => ({
  sequence: 'generalized-faure',
  randomization: 'digital-shift',
  construction,
});
const partial = (components, more) => sobol({ type: 'partial-pca', components, ...more });
const quadratic = { type: 'quadratic', components: 40 };
const METHODS = {
  STD: MONTE_CARLO,
  PC: sobol('pca'),
  BB: sobol('bridge'),
  WPC: sobol({ type: 'pca', weights }),
  WPC2: sobol({ type: 'pca', weights: 'auto' }),
  PPC8: partial(8),
  PPC16: partial(16),
  WPPC8: partial(8, { weights }),
  WPPC16: partial(16, { weights }),
  subsequence: sobol({ type: 'subsequence', components: 40 }),
  QA: sobol(quadratic),
  ISS: { sequence: 'latin-hypercube', construction: quadratic, importanceSampling: true },
  'ISS-Sobol': { ...sobol(quadratic), importanceSampling: true },
  'STD-Sobol': sobol('standard'),
  'STD-GFaure': faure('standard'),
  'BB-GFaure': faure('bridge'),
  'PC-GFaure': faure('pca'),
  'WPC-GFaure': faure({ type: 'pca', weights }),
};

function instrumentsOf(result) {
  const { A, B, C, D, interestOnly, principalOnly } = result.outputs;
  return [A, B, C, D, interestOnly, principalOnly, result];
}

/** Each instrument's relative error in one run. Every method here is unbiased. */
async function errorsOf(name, paths, runs = RUNS) {
  const method =
    name === 'auto'
      ? {}
      : { ...METHODS[name.replace('-anti', '')], antithetic: name.endsWith('-anti') };
  const result = await pricedAtPaths(W3, { ...method, replicates: runs, seed: paths }, paths);
  return instrumentsOf(result).map(
    ({ value, standardError }) => (standardError * Math.sqrt(runs)) / value,
  );
}

async function table4(sheet) {
  const replicates = 16;
  const method = { ...METHODS.WPPC8, randomization: 'shift', points: 2 ** 19, replicates };
  const ours = instrumentsOf(await priced(W3, method));
  const auto = await pricedAtPaths(W3, { replicates }, method.points);
  const scaled = ({ standardError }) => standardError * Math.sqrt(replicates / 200);
  const rows = TABLE_4.map(([value, deviation], i) => [
    INSTRUMENTS[i],
    value.toFixed(5),
    ours[i].value.toFixed(5),
    sheet.ratio(`${INSTRUMENTS[i]}, gap in %`, 100 * Math.abs(ours[i].value / value - 1), 0.1),
    scientific(deviation),
    scientific(scaled(ours[i])),
    sheet.error(`Table 4, ${INSTRUMENTS[i]}`, scaled(ours[i]), deviation),
  ]);
  const ratio = sheet.auto('Table 4', scaled(auto), TABLE_4[PASS_THROUGH][1]);
  rows.push(['PT by `auto`', '', auto.value.toFixed(5), '', '', scientific(scaled(auto)), ratio]);
  const head = ['instrument', 'their value', 'ours', 'gap, %', 'their deviation', 'ours', 'ratio'];
  sheet.table('Table 4: values, and their standard deviations over 200 shifts', head, rows);
}

async function table5(sheet) {
  const rows = await inTurn(Object.entries(TABLE_5), async ([name, theirs]) => {
    const errors = await inTurn(SIZES, (paths) => errorsOf(name, paths));
    const rates = theirs.map(
      (_, i) =>
        fitLine(
          SIZES,
          errors.map((row) => row[i]),
        ).rate,
    );
    // What the mean gap in the rates makes of an error, from the smallest size to the largest.
    const drift = (SIZES.at(-1) / SIZES[0]) ** (mean(theirs) - mean(rates));
    const cells = theirs.map((rate, i) => `${rate.toFixed(2)} / ${rates[i].toFixed(2)}`);
    return [
      name,
      ...cells,
      sheet.error(`Table 5, ${name}`, drift, 1, name === 'BB' && CAUSES.plateau),
    ];
  });
  sheet.table(
    'Table 5: convergence rates, theirs / ours',
    ['method', ...INSTRUMENTS, 'drift'],
    rows,
  );
}

async function comparisons(sheet) {
  const paired = ['STD', 'WPC2', 'QA', 'ISS-Sobol', 'STD-Sobol', 'STD-GFaure'].map(
    (name) => `${name}-anti`,
  );
  const names = [...Object.keys(METHODS), ...paired, 'auto'];
  const errors = Object.fromEntries(
    await inTurn(names, async (name) => [name, await errorsOf(name, COMPARED_AT)]),
  );
  sheet.table(
    `Section 8: relative RMS error at ${counted(COMPARED_AT)} paths`,
    ['method', ...INSTRUMENTS],
    names.map((name) => [name, ...errors[name].map(scientific)]),
  );

  errors['WPC at 256'] = await errorsOf('WPC', 256);
  errors['STD at 16,384'] = await errorsOf('STD', 16384);
  const over = (a, b) =>
    Math.exp(mean(errors[a].map((error, i) => Math.log(error / errors[b][i]))));
  // A method that is fitted to the payoff is fitted to the pass-through, and judged on it alone.
  const overOnPool = (a, b) => errors[a][PASS_THROUGH] / errors[b][PASS_THROUGH];
  const beats = (a, b, ratio = over, cause) => [`${a} beats ${b}`, ratio(a, b), 1, cause];
  const matches = (a, b, ratio = over, cause) => [
    `${a} is about as good as ${b}`,
    ratio(a, b),
    ALLOWED,
    cause,
  ];
  sheet.claims('Findings', [
    beats('PC', 'STD'),
    matches('BB', 'PC'),
    beats('WPC', 'PC'),
    beats('WPC', 'BB'),
    matches('WPC at 256', 'STD at 16,384'),
    matches('WPC2', 'WPC', overOnPool),
    beats('PC', 'PPC8', over, CAUSES.filling),
    beats('WPC', 'WPPC8', over, CAUSES.filling),
    matches('PPC16', 'PC'),
    matches('WPPC16', 'WPC'),
    beats('PC', 'subsequence', over, CAUSES.filling),
    matches('QA', 'WPC2', overOnPool),
    beats('ISS-Sobol', 'WPC2', overOnPool),
    beats('ISS-Sobol', 'ISS', overOnPool),
    beats('WPC2-anti', 'QA-anti', overOnPool, CAUSES.noise),
    matches('ISS-Sobol-anti', 'QA-anti', overOnPool),
    beats('STD-Sobol', 'STD'),
    beats('STD-GFaure', 'STD'),
    matches('STD-GFaure-anti', 'STD-anti'),
    matches('STD-GFaure', 'STD-Sobol', over, CAUSES.sobol),
    beats('STD-GFaure-anti', 'STD-Sobol-anti', over, CAUSES.sobol),
    ...['BB', 'PC', 'WPC'].map((name) => beats(name, `${name}-GFaure`)),
  ]);
}

/** The paper's best methods without antithetic pairs and with them, at its largest size. */
async function againstTheBest(sheet) {
  const [paths, runs] = [SIZES.at(-1), 200];
  const errorOf = async (name) => (await errorsOf(name, paths, runs))[PASS_THROUGH];
  const auto = await errorOf('auto');
  const rows = await inTurn(['ISS-Sobol', 'WPC2-anti'], async (name) => {
    const error = await errorOf(name);
    return [name, scientific(error), scientific(auto), sheet.auto(name, auto, error)];
  });
  sheet.table(
    `The pass-through's relative RMS error over ${runs} runs of ${counted(paths)} paths`,
    ["the paper's best method", 'its error here', '`auto`', 'ratio'],
    rows,
  );
}

export async function reproduce(sheet) {
  await table4(sheet);
  await table5(sheet);
  await comparisons(sheet);
  await againstTheBest(sheet);
}
