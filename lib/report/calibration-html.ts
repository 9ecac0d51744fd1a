/** A calibration as one page: each expiry's quotes against the fit. */
import * as Plot from '@observablehq/plot';
import type { CalibrationRequest, CalibrationResult } from '../pricing/calibrate.js';
import { type AssetFit, assetFits, type Expiry, headline, missTable } from './calibration-text.js';
import { colourOf, draw } from './drawing.js';
import { each, factList, note, page, table, text, warningList } from './page.js';
import { ALONG, GRID } from './study-plots.js';

/** One volatility point, so that a flat smile's rounding does not fill its plot. */
const LEAST_RANGE = 1;

function smilePlot({ quotes }: Expiry): string {
  const x = quotes.map(({ strike }) => strike);
  const quoted = quotes.map(({ quote }) => 100 * quote);
  const fitted = quotes.map(({ quote, residual }) => 100 * (quote + residual));
  const [low, high] = [Math.min(...quoted, ...fitted), Math.max(...quoted, ...fitted)];
  const margin = Math.max(LEAST_RANGE - (high - low), 0) / 2;
  return draw({
    width: 330,
    height: 230,
    ...{ marginLeft: 40, marginRight: 16, marginTop: 28, marginBottom: 44 },
    ariaLabel: 'Quoted and fitted volatilities by strike',
    x: { ...ALONG, label: 'Strike', ticks: 4, inset: 8 },
    y: {
      label: 'Implied volatility (%)',
      labelArrow: 'none',
      domain: [low - margin, high + margin],
      ticks: 5,
      inset: 6,
    },
    marks: [
      Plot.gridY({ ...GRID, ticks: 5 }),
      Plot.line(x, { x, y: fitted, stroke: colourOf(2), strokeWidth: 2, curve: 'monotone-x' }),
      Plot.dot(x, { x, y: fitted, fill: colourOf(2), r: 1.5 }),
      Plot.dot(x, { x, y: quoted, stroke: colourOf(1), strokeWidth: 1.5, r: 3.5 }),
    ],
  });
}

function section(fit: AssetFit): string {
  const plots = each(
    fit.expiries,
    (expiry) => `<div><h3>${text(expiry.label)}</h3>${smilePlot(expiry)}</div>`,
  );
  return `${fit.name && `<h2>${text(fit.name)}</h2>`}
${factList(fit.facts)}
${note("Rings are quotes. The line joins the model's implied volatilities at the same strikes.")}
<div class="row">${plots}</div>
${table(missTable(fit))}
${note('A miss is the model less the quote, in volatility points.')}`;
}

export function calibrationHtml(request: CalibrationRequest, result: CalibrationResult): string {
  const fits = assetFits(request, result);
  const model = JSON.stringify(result.model, null, 2).split('\n');
  const body = `<p>${text(headline(fits, result))}.</p>
${warningList(result.warnings.map(({ message }) => message))}
${each(fits, section)}
<details><summary>The fitted model</summary><pre>${each(model, text)}</pre></details>`;
  return page('Quotes against the fit', body);
}
