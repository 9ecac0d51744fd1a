/** A study's findings as text cells, which the terminal table and the HTML report share. */
import type { Estimate } from '../math/statistics.js';
import type { StudyMethod, StudyResult, StudySize } from '../study/result.js';
import type { Table } from './table.js';
import { formatCount, formatDuration, formatEstimate, formatPercent } from './text.js';

const NONE = '–';
const SOURCES = {
  'closed-form': 'the closed form',
  given: 'as given',
  simulated: 'an independent long run of auto',
};

function formatError({ rmsError, limitedBy }: StudySize): string {
  if (limitedBy === 'rounding') return 'exact';
  return `${rmsError.toExponential(1)}${limitedBy ? '*' : ''}`;
}

/** A ratio of variances is known to about two digits. */
function formatRatio({ varianceRatio: ratio }: StudySize): string {
  if (ratio === null) return NONE;
  if (ratio >= 1e6 || ratio < 0.01) return ratio.toExponential(1);
  return ratio < 10 ? ratio.toPrecision(2) : formatCount(Number(ratio.toPrecision(2)));
}

function formatRate(rate: Estimate | null): string {
  if (!rate?.interval) return NONE;
  return `${rate.value.toFixed(2)} ± ${(rate.interval[1] - rate.value).toFixed(2)}`;
}

function formatCoverage({ coverage }: StudyMethod): string {
  if (!coverage) return NONE;
  const [value, low, high] = [coverage.value, ...coverage.interval].map((x) => Math.round(100 * x));
  return `${value}% (${low}–${high})`;
}

const SIZE_HEAD = ['Samples', 'RMS error', 'Time', 'Var. ratio'];

function sizeCells(size: StudySize): string[] {
  const { samples, elapsedMs } = size;
  return [formatCount(samples), formatError(size), formatDuration(elapsedMs), formatRatio(size)];
}

/** Each method at its largest size. */
export function summaryTable({ methods }: StudyResult): Table {
  return {
    head: ['Method', ...SIZE_HEAD, 'Rate', 'Coverage'],
    rows: methods.map((method) => [
      method.name,
      ...sizeCells(method.sizes[method.sizes.length - 1]),
      formatRate(method.rate),
      formatCoverage(method),
    ]),
  };
}

export function sizesTable({ methods }: StudyResult): Table {
  return {
    head: ['Method', 'Points', ...SIZE_HEAD],
    rows: methods.flatMap(({ name, sizes }) =>
      sizes.map((size, i) => [i === 0 ? name : '', formatCount(size.points), ...sizeCells(size)]),
    ),
  };
}

export function factsOf(study: StudyResult): [label: string, text: string][] {
  const { value, standardError, source } = study.reference;
  const figure = formatEstimate({
    value,
    standardError,
    interval: [value - standardError, value + standardError],
  }).replace(' ± ', ', standard error ');
  const time = `${formatDuration(study.elapsedMs)} on the ${study.backend} core`;
  return [
    ['Reference', `${figure} (${SOURCES[source]})`],
    ['Runs', `${formatCount(study.runs)} at each size, from seed ${study.seed}; ${time}`],
  ];
}

export function notesOf({ methods, confidence }: StudyResult): string[] {
  const level = formatPercent(confidence);
  const limits = new Set(methods.flatMap(({ sizes }) => sizes.map((size) => size.limitedBy)));
  return [
    "Var. ratio: plain Monte Carlo's variance at as many samples, over the method's.",
    `Rate: α in error ∝ samples^−α, with its ${level} interval.`,
    `Coverage: how often the ${level} interval held the reference.`,
    ...(limits.has('rounding') ? ['exact: the error is that of rounding.'] : []),
    ...(limits.has('reference') ? ["*: much of this error may be the reference's."] : []),
  ];
}

/** A warning that several methods share is said once. */
export function warningsOf({ methods, warnings }: StudyResult): string[] {
  const names = new Map<string, string[]>();
  for (const { name, warnings } of methods) {
    for (const { message } of warnings) names.set(message, [...(names.get(message) ?? []), name]);
  }
  return [
    ...warnings.map(({ message }) => message),
    ...[...names].map(([message, those]) => `${those.join('; ')}: ${message}`),
  ];
}
