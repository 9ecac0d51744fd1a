// Tan and Boyle, section 5: Faure's sequence and its randomizations on geometric baskets.
// The paper has plots and no table, so it is its findings that are checked.
import { analyticPrice, samplePoints } from 'quasipath';
import { W5 } from '../workloads.mjs';
import { inTurn, MONTE_CARLO, mean, priced, replicateError, rms } from './measure.mjs';
import { ALLOWED, counted, scientific } from './sheet.mjs';

export const title = 'Tan and Boyle';

const PROBLEMS = 50;
const LEAST_VALUE = 0.5;
const POINTS = 200_000;
const INTERVAL_PATHS = 30_000;
const INTERVALS = 100;

const faure = (randomization) => ({ sequence: 'faure', construction: 'standard', randomization });
const RANDOMIZED = {
  A: faure('permutation-per-dimension'),
  B: faure('permutation-per-digit'),
  Owen: faure('owen'),
};

/** Causes for B, each up to the ratio that it explains. */
const diagonal = (upTo) => ({
  text: "The paper gives only B's storage, read here as one permutation for each digit, shared by all dimensions. That leaves a point's coordinates dependent (Faure's first 101 points stay on the diagonal), so B is biased, the more so the shorter a replicate. `price` warns of it. The paper's B may differ, or start elsewhere in the sequence.",
  upTo,
});

function randomBaskets(assets) {
  const baskets = [];
  for (let skip = 0; baskets.length < PROBLEMS; skip++) {
    const dimension = 2 + 2 * assets;
    const [time, rate, ...rest] = samplePoints({ sequence: 'random', dimension, count: 1, skip });
    const trade = {
      model: {
        ...W5.model,
        spot: rest.slice(0, assets).map((u) => 50 + 100 * u),
        volatility: rest.slice(assets).map((u) => 0.1 + 0.5 * u),
        rate: 0.05 + 0.1 * rate,
      },
      product: { ...W5.product, strike: 100, maturity: 0.5 + 1.5 * time },
    };
    const exact = analyticPrice(trade);
    if (exact >= LEAST_VALUE) baskets.push({ trade, exact });
  }
  return baskets;
}

async function basketErrors(assets) {
  const baskets = randomBaskets(assets);
  // Two replicates are the fewest that a randomized price has; each counts as a run.
  const errorOf = async (method, points = POINTS, replicates = 2) =>
    rms(
      await inTurn(baskets, async ({ trade, exact }, seed) => {
        const result = await priced(trade, { ...method, points, replicates, seed });
        return replicateError(result, exact) / exact;
      }),
    );
  const errors = { assets, plain: await errorOf(MONTE_CARLO) };
  errors.classical = await errorOf(faure('none'), POINTS, 1);
  for (const [name, method] of Object.entries(RANDOMIZED)) errors[name] = await errorOf(method);
  return { ...errors, auto: await errorOf({}, 2 ** 12) };
}

async function baskets(sheet) {
  const results = await inTurn([10, 50, 100], basketErrors);
  const columns = ['plain', 'classical', 'A', 'B', 'Owen', 'auto'];
  sheet.table(
    `Figures 9 to 12: RMS relative error over ${PROBLEMS} baskets at ${counted(POINTS)} points`,
    [
      'assets',
      'Monte Carlo',
      'classical Faure',
      'A',
      'B',
      'Owen',
      '`auto`, 4,096 points',
      'over the best',
    ],
    results.map((errors) => [
      errors.assets,
      ...columns.map((name) => scientific(errors[name])),
      sheet.auto(
        `${errors.assets} assets`,
        errors.auto,
        Math.min(errors.classical, errors.A, errors.B),
      ),
    ]),
  );
  const [few, , many] = results;
  return [
    ['10 assets: classical Faure beats Monte Carlo', few.classical / few.plain, 1],
    ['100 assets: Monte Carlo beats classical Faure', many.plain / many.classical, 1],
    ...results.flatMap(({ assets, plain, A, B }) => [
      [`${assets} assets: A beats Monte Carlo`, A / plain, 1],
      [`${assets} assets: B beats Monte Carlo`, B / plain, 1],
      [`${assets} assets: A and B are equally good`, Math.max(A / B, B / A), ALLOWED, diagonal(8)],
    ]),
  ];
}

async function intervals(sheet) {
  const exact = analyticPrice(W5);
  const measure = async ([name, method, replicates]) => {
    const points = INTERVAL_PATHS / replicates / (method.antithetic ? 2 : 1);
    const seeds = Array.from({ length: INTERVALS }, (_, seed) => seed);
    const runs = await inTurn(seeds, (seed) => priced(W5, { ...method, points, replicates, seed }));
    return {
      name,
      replicates,
      error: rms(runs.map(({ standardError }) => standardError)),
      bias: mean(runs.map(({ value }) => value - exact)),
      missed: runs.filter(({ interval: [low, high] }) => exact < low || exact > high).length,
    };
  };
  const results = await inTurn(
    [
      ['Monte Carlo', MONTE_CARLO, 30],
      ['antithetic', { ...MONTE_CARLO, antithetic: true }, 30],
      ...Object.entries(RANDOMIZED).flatMap((entry) => [10, 30].map((count) => [...entry, count])),
    ],
    measure,
  );
  sheet.table(
    `Figures 13 and 14: ${INTERVALS} intervals at 95%, each from ${counted(INTERVAL_PATHS)} paths of 100 assets`,
    ['method', 'replicates', 'standard error', 'mean error', 'intervals that hold the price'],
    results.map(({ name, replicates, error, bias, missed }) => [
      name,
      replicates,
      error.toFixed(4),
      bias.toFixed(4),
      INTERVALS - missed,
    ]),
  );
  const [plain, antithetic, ...others] = results;
  const theirs = others.filter(({ name }) => name !== 'Owen');
  return [
    ['antithetic pairs lower the standard error', antithetic.error / plain.error, 1],
    ...theirs.flatMap(({ name, replicates, error, missed }) => [
      [
        `${name}, ${replicates} replicates: a standard error below antithetic's`,
        error / antithetic.error,
        1,
        name === 'B' && diagonal(4),
      ],
      // An honest interval misses more than 12 of 100 less than twice in a thousand.
      [
        `${name}, ${replicates} replicates: the intervals seldom miss (share missed)`,
        missed / INTERVALS,
        0.12,
        name === 'B' && diagonal(1),
      ],
    ]),
  ];
}

export async function reproduce(sheet) {
  sheet.claims('Findings', [...(await baskets(sheet)), ...(await intervals(sheet))]);
}
