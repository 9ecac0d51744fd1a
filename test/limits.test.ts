import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { MAX_CONCURRENCY, READ_LIMITS } from '../lib/book/limits.js';
import { CLUSTER_LIMITS } from '../lib/cluster/protocol.js';
import { LIMITS } from '../lib/limits.js';
import { DEFAULTS } from '../lib/server/settings.js';
import { filesUnder, inRoot } from '../scripts/common.mjs';

const read = (file) => readFileSync(inRoot(file), 'utf8');
const library = filesUnder('lib').map(read).join('\n');
const listed = new Set();

/** The value of the one expression in lib/ that the pattern captures. */
function captured(pattern) {
  const matches = [...library.matchAll(new RegExp(pattern, 'gm'))];
  if (matches.length !== 1) throw new Error(`lib/ has ${matches.length} matches of ${pattern}`);
  return runInNewContext(`(${matches[0][1]})`);
}

function constant(name) {
  listed.add(name);
  return captured(`^(?:export )?const ${name} = (.*);`);
}

const TABLES = { LIMITS, READ_LIMITS, CLUSTER_LIMITS };
const [limit, reading, cluster] = Object.entries(TABLES).map(([name, table]) => (key) => {
  listed.add(`${name}.${key}`);
  return table[key];
});

/** The figures under each heading, in the page's order. */
const FIGURES = {
  Requests: [
    ...['requestValues', 'arrayLength', 'fields', 'nesting', 'assets', 'dimension'].map(limit),
    ...['curveNodes', 'years', 'calendars', 'holidays', 'operations'].map(limit),
    constant('SWEEP_LIMIT'),
    ...['sensitivities', 'correlationOperations'].map(limit),
  ],
  'Models and products': [
    ...['dividends', 'quoteTimes', 'quoteStrikes', 'quotes', 'tableSide', 'tableValues'].map(limit),
    constant('MOST_SLOPES'),
    limit('steppedDimension'),
    ...['MOST_VOLATILITY', 'MOST_DRIFT_WORK', 'MOST_BOND_WORK'].map(constant),
    constant('MOST_IMAGES'),
    captured(/paymentsPerYear: whole\(1, (.*)\)/),
    ...['MOST_MONTHS', 'MOST_TRANCHES', 'MOST_NODES', 'MOST_OUTPUTS', 'MOST_TENOR'].map(constant),
    captured(/const nameSchema = .*maxLength\((\d+)/),
    ...['exerciseDates', 'dimension', 'exerciseAssets', 'regressors', 'policyPaths'].map(limit),
    limit('exerciseCovariances'),
  ],
  Methods: [
    ...['points', 'replicates', 'threads', 'eigenproblem'].map(limit),
    ...['MOST_COMPONENTS', 'MOST_ENTRIES', 'DIRECTIONS_LIMIT', 'ENSEMBLE_LIMIT'].map(constant),
    limit('coarserGrids'),
    ...['MOST_WIDENED', 'SOBOL_DIMENSIONS', 'LATTICE_DIMENSIONS', 'PRIME_DIMENSIONS'].map(constant),
    ...['DEFAULT_BUDGET', 'TOLERANCE_BUDGET', 'CACHE_BYTES'].flatMap(constant),
  ],
  'The toolkit and studies': [
    limit('values'),
    constant('MOST_VARIANCE'),
    captured(/points: z.optional\(whole\(64, (.*)\)\)/),
    ...['MOST_DIMENSIONS', 'MOST_WORK'].map(constant),
    ...['studyMethods', 'studySizes', 'studyRuns', 'studyName'].map(limit),
  ],
  Portfolios: ['trades', 'scenarios', 'revaluations', 'shifts', 'modelValues'].map(limit),
  'Books and files': [
    ...['requestCharacters', 'rowCharacters', 'rowLines', 'columns', 'titleLines'].map(reading),
    ...['idCharacters', 'wordCharacters', 'aheadCharacters', 'marketAssets'].map(reading),
    ...['workbookBytes', 'workbookParts', 'workbookResults'].map(reading),
    MAX_CONCURRENCY,
  ],
  'The HTTP service': [
    ...['maxBody', 'maxBookBody', 'maxWork', 'maxBookWork'].map((key) => DEFAULTS[key]),
    ...['deadline', 'bookDeadline', 'concurrency', 'queue'].map((key) => DEFAULTS[key]),
    ...['HELD_BYTES', 'MOST_CONNECTIONS'].map(constant),
    ...['bytes', 'seconds', 'workers'].map((key) => constant('MOST')[key]),
  ],
  'The cluster': [
    ...['planBytes', 'requestCharacters', 'jobRanges', 'jobSums'].map(cluster),
    cluster('jobCost') / 1e9,
    cluster('sends'),
    constant('MOST_WAIT_SECONDS'),
  ],
};

const sections = read('docs/limits.md').split(/^## /m);

test.each(Object.keys(FIGURES))("the figures under %s are the code's", (heading) => {
  const section = sections.find((text) => text.startsWith(`${heading}\n`));
  const figures = [...section.matchAll(/\| (\d[\d,e+]*) \|$/gm)];
  expect(figures.map(([, text]) => Number(text.replaceAll(',', '')))).toEqual(FIGURES[heading]);
});

test('the page lists every entry of a table of limits, and every constant that refuses a size', () => {
  const entries = Object.entries(TABLES).flatMap(([name, table]) =>
    Object.keys(table).map((key) => `${name}.${key}`),
  );
  const calls = library.match(/\bcheckLimit\([^;]*;/g).join();
  const refusing = calls.match(/(?<=, +|,\n +)[A-Z][A-Z_]+(\.\w+)?(?=,)/g);
  expect(refusing).toContain('SWEEP_LIMIT');
  expect([...entries, ...refusing].filter((name) => !listed.has(name))).toEqual([]);
});
