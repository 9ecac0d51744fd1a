/** A portfolio's risk report. */
import { groupedBy } from '../portfolio/grouped.js';
import type { ValidPortfolio } from '../portfolio/request.js';
import type { PortfolioResult } from '../portfolio/result.js';
import { axesOf, gridOf, withoutGrid } from './heat-map.js';
import { each, factList, note, page, table, text, warningList } from './page.js';
import {
  type Bucket,
  bucketsOf,
  factsOf,
  formatFigure,
  greeksTable,
  positionsTable,
  scaled,
  scenariosTable,
} from './portfolio-summary.js';
import type { Table } from './table.js';

const STYLE = `
.heat { width: 100% }
.heat td, .heat th { padding: .6rem .5rem; text-align: center; border: 2px solid var(--page) }
.heat tr > :first-child { min-width: 0; text-align: right; white-space: nowrap; padding-right: 1rem }
.row table { width: 100% }
.row tr > :first-child { min-width: 0; white-space: nowrap }
.bar { width: 96px; height: 12px; display: inline-block; margin-right: .75rem; vertical-align: middle }`;

/** Orange for a loss and blue for a gain, which most colour-blind readers can tell apart. */
function colourOf(value: number, opacity: number): string {
  return `rgb(${value < 0 ? '217 115 13' : '43 131 214'} / ${opacity.toFixed(2)})`;
}

const largestOf = (values: readonly number[]): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), Number.MIN_VALUE);

function heatMap(request: ValidPortfolio, result: PortfolioResult): string {
  const { across, columns, rows } = axesOf(request.model);
  const grid = gridOf(request, result);
  const largest = largestOf(grid.map(({ value }) => value));
  const lines = each(rows, ({ label }, row) => {
    const cells = each(grid.slice(row * columns.length, (row + 1) * columns.length), (cell) => {
      const colour = colourOf(cell.value, (0.7 * Math.abs(cell.value)) / largest);
      return `<td style="background: ${colour}">${formatFigure(cell)}</td>`;
    });
    return `<tr><th scope="row">volatility ${label}</th>${cells}</tr>`;
  });
  const head = each(columns, ({ label }) => `<th scope="col">${across} ${label}</th>`);
  return `<h2>Profit by ${across} and volatility</h2>
${note(`Every ${across} moves together, and every volatility by a share of itself. Each cell is a full revaluation.`)}
<div class="wide"><table class="heat"><thead><tr><td></td>${head}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

/** The move in which a desk quotes each field. Any other is shown for 0.01. */
const MOVES: Record<string, [label: string, size: (level: number) => number]> = {
  spot: ['+1%', (level) => level / 100],
  dividends: ['+1%', (level) => level / 100],
  rate: ['+1 bp', () => 1e-4],
  longTermRate: ['+1 bp', () => 1e-4],
  dividendYield: ['+1 bp', () => 1e-4],
};

/** From the middle, to the left for a loss. */
function bar(share: number): string {
  const [from, to] = [50, 50 + 50 * share].sort((a, b) => a - b).map((end) => `${end.toFixed(1)}%`);
  const stops = `#8882 ${from}, ${colourOf(share, 1)} ${from} ${to}, #8882 ${to}`;
  return `<span class="bar" style="background: linear-gradient(90deg, ${stops})"></span>`;
}

/** The rows past which a table starts folded. */
const LONG = 40;

function folded(rows: Table, mark?: (row: number) => string): string {
  const count = rows.rows.length;
  const html = table(rows, mark);
  return count > LONG ? `<details><summary>${count} rows</summary>${html}</details>` : html;
}

function sensitivities(buckets: readonly Bucket[]): string {
  const [{ field }] = buckets;
  const [move, sizeAt] = MOVES[field] ?? ['+0.01', () => 0.01];
  const profits = buckets.map(({ sensitivity, level }) => scaled(sensitivity, sizeAt(level)));
  const largest = largestOf(profits.map(({ value }) => value));
  const rows = buckets.map(({ name, sensitivity }, i) => [
    name,
    formatFigure(sensitivity),
    formatFigure(profits[i]),
  ]);
  const head = ['Bucket', 'Derivative', `Profit for ${move}`];
  return `<section><h3>${text(field)}</h3>${folded({ head, rows }, (i) => bar(profits[i].value / largest))}</section>`;
}

/** @param whole The result of the request `withReport`. */
export function portfolioHtml(request: ValidPortfolio, whole: PortfolioResult): string {
  const result = withoutGrid(request, whole);
  const section = (title: string, rows: Table): string =>
    rows.rows.length > 0 ? `<section><h2>${title}</h2>${folded(rows)}</section>` : '';
  const fields = each(
    groupedBy(bucketsOf(request, result), ({ field }) => field),
    sensitivities,
  );
  const body = `${factList(factsOf(request, result))}
${note(result.interval ? 'Each interval lies within the figure after ±. Where there is none, it is under a millionth of the value.' : 'Nothing is randomized, so there are no error bars.')}
${warningList(result.warnings.map(({ message }) => message))}
${heatMap(request, whole)}
<div class="row">${section('Scenarios', scenariosTable(result))}${section('Greeks', greeksTable(request, result))}</div>
${fields && `<h2>Sensitivities by bucket</h2><div class="row">${fields}</div>`}
${section('Positions', positionsTable(request, result))}`;
  return page('Portfolio risk', body, STYLE);
}
