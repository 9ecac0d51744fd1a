import type { Estimate } from '../math/statistics.js';
import type { PriceResult } from '../pricing/result.js';
import { printable } from './printable.js';

/** Digits shown of a value that has no error bar, or one of zero. */
const EXACT_DIGITS = 10;
/** A double has no more digits worth showing, however small its error. */
const MOST_DIGITS = 15;
const MOST_DECIMALS = 12;

function exponentOf(value: number): number {
  return Number(value.toExponential().split('e')[1]);
}

/** The value to its digit of 10^place. */
function roundAt(value: number, place: number): string {
  const rounded = Math.round(value / 10 ** place) * 10 ** place;
  if (rounded === 0 && (place > 0 || place < -MOST_DECIMALS)) return '0';
  if (place < -MOST_DECIMALS || Math.abs(value) >= 10 ** MOST_DIGITS) {
    return rounded.toExponential(Math.max(0, exponentOf(rounded) - place));
  }
  return (rounded + 0).toFixed(Math.max(0, -place));
}

/** Writes numbers down to the second significant digit of the estimate's half-width. */
function rounder({ value, interval }: Estimate): (figure: number) => string {
  const error = interval ? (interval[1] - interval[0]) / 2 : 0;
  if (!(error > 0 && Number.isFinite(error))) {
    return (figure) => String(Number(figure.toPrecision(EXACT_DIGITS)));
  }
  const finest = value === 0 ? Number.NEGATIVE_INFINITY : exponentOf(value) - MOST_DIGITS + 1;
  const place = Math.max(exponentOf(Number(error.toPrecision(2))) - 1, finest);
  return (figure) => roundAt(figure, place);
}

/** "5.78153 ± 0.00021": the value and the half-width of its interval. */
export function formatEstimate(estimate: Estimate): string {
  const round = rounder(estimate);
  const { value, interval } = estimate;
  return interval ? `${round(value)} ± ${round((interval[1] - interval[0]) / 2)}` : round(value);
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatPercent(fraction: number, digits = 12): string {
  return `${Number((100 * fraction).toPrecision(digits))}%`;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 999.5)
    return `${Number(milliseconds.toPrecision(milliseconds < 100 ? 2 : 3))} ms`;
  return `${(milliseconds / 1000).toFixed(milliseconds < 10_000 ? 2 : 1)} s`;
}

function formatSetting(value: unknown): string {
  if (Array.isArray(value)) return `[${value.length} values]`;
  if (typeof value !== 'object' || value === null) return String(value);
  return `(${formatSettings(value).join(', ')})`;
}

/** Each choice by its name in a request; a switch that is off goes unsaid. */
function formatSettings(settings: object): string[] {
  return Object.entries(settings)
    .filter(([, value]) => value !== false && value !== undefined)
    .map(([name, value]) => (value === true ? name : `${name} ${formatSetting(value)}`));
}

const LINE_WIDTH = 64;

function wrap(items: string[]): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + item.length < LINE_WIDTH)
      lines[lines.length - 1] += `, ${item}`;
    else lines.push(item);
  }
  return lines.map((line, index) => (index < lines.length - 1 ? `${line},` : line));
}

type Line = [label: string, text: string];

function estimateLines(result: PriceResult): Line[] {
  const { interval, standardError, confidence, discretization } = result;
  if (!interval || standardError === null) {
    return [['Value', `${formatEstimate(result)} (no error bar: nothing is randomized)`]];
  }
  const round = rounder(result);
  const { bounds } = result;
  const lines: Line[] = bounds
    ? [
        ['Value', round(result.value)],
        ['Lower bound', formatEstimate(bounds.lower)],
        ['Upper bound', formatEstimate(bounds.upper)],
      ]
    : [['Value', formatEstimate(result)]];
  return [
    ...lines,
    [`${formatPercent(confidence)} interval`, interval.map(round).join(' to ')],
    ['Standard error', String(Number(standardError.toPrecision(2)))],
    ...(discretization
      ? [
          [
            'Time-step bias',
            `${Number(discretization.bias.toPrecision(2))}, within the interval`,
          ] as Line,
        ]
      : []),
  ];
}

/** `delta[2]`; a cross-gamma is named by its pair of assets, as `crossGamma[0][2]`. */
function greekLabel(name: string, index: number, count: number): string {
  if (count === 1) return name;
  if (name !== 'crossGamma') return `${name}[${index}]`;
  let [first, rest] = [0, index];
  for (let partners = Math.floor(Math.sqrt(2 * count)); rest >= partners; first++)
    rest -= partners--;
  return `${name}[${first}][${first + 1 + rest}]`;
}

/** A result for people to read, with each figure rounded to its error. */
export function formatResult(result: PriceResult): string {
  const { confidence: _, ...method } = result.method;
  const run = `${formatDuration(result.elapsedMs)} on the ${result.backend} core`;
  const sections: Line[][] = [
    estimateLines(result),
    Object.entries(result.outputs ?? {}).map(([name, output]) => [
      printable(name),
      formatEstimate(output),
    ]),
    Object.entries(result.greeks ?? {}).flatMap(([name, estimates]) =>
      estimates.map((greek, index): Line => {
        return [greekLabel(name, index, estimates.length), formatEstimate(greek)];
      }),
    ),
    Object.entries(result.sensitivities ?? {}).map(([path, slope]) => [
      path,
      formatEstimate(slope),
    ]),
    [
      ['Samples', `${formatCount(result.samples)} in ${run}`],
      ...wrap(formatSettings(method)).map((text, index): Line => [index ? '' : 'Method', text]),
    ],
    result.warnings.map(({ message }) => ['Warning', printable(message)]),
  ];
  const width = sections.flat().reduce((widest, [label]) => Math.max(widest, label.length), 0) + 2;
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(([label, text]) => `${label.padEnd(width)}${text}\n`).join(''))
    .join('\n');
}
