/** The plots of a study. Each is SVG text, or empty where there is nothing to show. */
import * as Plot from '@observablehq/plot';
import type { StudyPictures, StudyResult } from '../study/result.js';
import { colourOf, draw, symbolOf } from './drawing.js';
import { formatCount, formatPercent } from './text.js';

export interface Size {
  width: number;
  height: number;
}

const PANEL: Size = { width: 520, height: 360 };
const MARGINS = { marginLeft: 58, marginRight: 24, marginTop: 34, marginBottom: 44 };
export const ALONG = { labelAnchor: 'center', labelArrow: 'none', labelOffset: 38 } as const;
export const GRID = { strokeOpacity: 0.18 };
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function powerOfTen(value: number): string {
  const [digit, exponent] = value.toExponential(0).replace('+', '').split('e');
  const raised = exponent.replace('-', '⁻').replace(/\d/g, (d) => SUPERSCRIPTS[Number(d)]);
  return `${digit === '1' ? '' : `${digit}×`}10${raised}`;
}

function plainNumber(value: number): string {
  if (value >= 1e7 || value < 1e-3) return powerOfTen(value);
  return value < 1000 ? String(value) : formatCount(value);
}

/** Round ticks, and a range that holds the values and at least two of the ticks. */
function logScale(values: number[]): { type: 'log'; domain: number[]; ticks: number[] } {
  const [low, high] = [Math.min(...values) / 1.25, Math.max(...values) * 1.25];
  const first = Math.floor(Math.log10(low));
  const decades = Math.ceil(Math.log10(high)) - first;
  const digits = high / low > 300 ? [1] : [1, 3];
  const round = Array.from({ length: decades + 1 }, (_, k) => first + k)
    .filter((exponent) => exponent % Math.ceil(decades / 10) === 0)
    .flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`)));
  const inside = round.filter((tick) => tick >= low && tick <= high);
  const below = round.findLast((tick) => tick < low) ?? low;
  const above = round.find((tick) => tick > high) ?? high;
  const ticks = inside.length > 1 ? inside : [below, ...inside, above];
  const domain = [Math.min(low, ...ticks), Math.max(high, ...ticks)];
  return { type: 'log', domain, ticks };
}

interface Point {
  x: number;
  y: number;
  hollow?: boolean;
}

function seriesMarks(points: Point[], series: number): Plot.Markish[] {
  const colour = colourOf(series);
  const at = { x: 'x', y: 'y', stroke: colour };
  const fill = ({ hollow }: Point): string => (hollow ? 'none' : colour);
  return [
    Plot.line(points, { ...at, strokeWidth: 2 }),
    Plot.dot(points, { ...at, fill, symbol: symbolOf(series), r: 3.5, strokeWidth: 1.2 }),
  ];
}

/** An error that is rounding would squeeze the others into a corner, and zero has no logarithm. */
export function errorPlot(
  study: StudyResult,
  against: 'samples' | 'elapsedMs',
  size = PANEL,
): string {
  const series = study.methods.map(({ sizes }) =>
    sizes
      .filter((size) => size.limitedBy !== 'rounding' && size[against] > 0)
      .map((size): Point => ({ x: size[against], y: size.rmsError, hollow: !!size.limitedBy })),
  );
  const points = series.flat();
  if (points.length === 0) return '';
  const x = logScale(points.map(({ x }) => x));
  const y = logScale(points.map(({ y }) => y));
  const label = against === 'samples' ? 'Samples (payoff evaluations)' : 'Time of one price (ms)';
  return draw({
    ...size,
    ...MARGINS,
    ariaLabel: `RMS error by ${label}`,
    color: { type: 'identity' },
    x: { ...x, ...ALONG, label, tickFormat: plainNumber },
    y: { ...y, label: 'RMS error', labelArrow: 'none', tickFormat: powerOfTen },
    marks: [Plot.gridX(x.ticks, GRID), Plot.gridY(y.ticks, GRID), series.map(seriesMarks)],
  });
}

export const BIAS_SERIES = ['Bias, as reported', 'Distance from the reference'];

export function biasPlot({ discretization = [] }: StudyPictures): string {
  const series = [
    discretization.map(({ steps, bias }): Point => ({ x: steps, y: bias })),
    discretization.map(({ steps, error }): Point => ({ x: steps, y: Math.abs(error) })),
  ].map((points) => points.filter(({ y }) => y > 0));
  if (series[0].length === 0) return '';
  const x = logScale(discretization.map(({ steps }) => steps));
  const y = logScale(series.flat().map(({ y }) => y));
  return draw({
    ...PANEL,
    ...MARGINS,
    ariaLabel: 'Time-step bias by steps',
    color: { type: 'identity' },
    x: { ...x, ...ALONG, label: 'Time steps', tickFormat: plainNumber },
    y: { ...y, label: 'Size of the bias', labelArrow: 'none', tickFormat: powerOfTen },
    marks: [Plot.gridX(x.ticks, GRID), Plot.gridY(y.ticks, GRID), series.map(seriesMarks)],
  });
}

export function variabilityPlot({ methods, pictures }: StudyResult): string {
  const lines = pictures.explainedVariability;
  if (lines.length === 0) return '';
  const normals = Math.max(...lines.map(({ fractions }) => fractions.length));
  const ticks = Array.from({ length: normals }, (_, k) => k + 1);
  return draw({
    ...PANEL,
    ...MARGINS,
    ariaLabel: 'Explained variability',
    color: { type: 'identity' },
    x: { ...ALONG, label: 'First normals', domain: [0.5, normals + 0.5], ticks, tickFormat: 'd' },
    y: {
      label: "Share of the path's variance",
      labelArrow: 'none',
      domain: [0, 1],
      ticks: 5,
      tickFormat: (share: number) => formatPercent(share),
    },
    marks: [
      Plot.gridY({ ...GRID, ticks: 5 }),
      lines.map(({ method, fractions }) =>
        seriesMarks(
          fractions.map((y, k) => ({ x: k + 1, y })),
          methods.findIndex(({ name }) => name === method),
        ),
      ),
    ],
  });
}

export function projectionPlot({ dimensions, x, y }: StudyPictures['projections'][number]): string {
  const axis = {
    domain: [0, 1],
    ticks: [0, 0.5, 1],
    tickFormat: String,
    labelArrow: 'none' as const,
  };
  return draw({
    width: 260,
    height: 260,
    ...{ marginLeft: 48, marginRight: 10, marginTop: 10, marginBottom: 48 },
    ariaLabel: `Points in dimensions ${dimensions.join(' and ')}`,
    x: { ...axis, ...ALONG, label: `Dimension ${dimensions[0]}` },
    y: { ...axis, labelAnchor: 'center', label: `Dimension ${dimensions[1]}` },
    marks: [
      Plot.frame({ strokeOpacity: 0.4 }),
      Plot.dot(x, { x, y, r: 1.8, fill: 'currentColor' }),
    ],
  });
}

export function pathsPlot({ paths }: StudyPictures): string {
  if (!paths) return '';
  const isSpot = paths.quantity === 'spot';
  return draw({
    ...PANEL,
    ...MARGINS,
    ariaLabel: 'Sample paths',
    x: { ...ALONG, label: 'Years', ticks: 6 },
    y: {
      label: isSpot ? 'Spot' : 'Short rate (%)',
      labelArrow: 'none',
      percent: !isSpot,
      ticks: 6,
      nice: true,
    },
    marks: [
      Plot.gridY({ ...GRID, ticks: 6 }),
      paths.values.map((y) =>
        Plot.line(y, {
          x: paths.times,
          y,
          stroke: 'currentColor',
          strokeWidth: 1,
          strokeOpacity: 0.5,
        }),
      ),
    ],
  });
}
