/** A study as one page, with no script and nothing to fetch; and its main plots as one image. */
import type { StudyResult } from '../study/result.js';
import { swatch } from './drawing.js';
import { each, escaped, FONT, factList, note, page, table, text, warningList } from './page.js';
import {
  BIAS_SERIES,
  biasPlot,
  errorPlot,
  pathsPlot,
  projectionPlot,
  variabilityPlot,
} from './study-plots.js';
import { factsOf, notesOf, sizesTable, summaryTable, warningsOf } from './study-summary.js';

function labelsOf({ methods }: StudyResult): string[] {
  return methods.map(({ name, sizes }) =>
    sizes.every(({ limitedBy }) => limitedBy === 'rounding') ? `${name} (exact)` : name,
  );
}

function legend(labels: string[]): string {
  return `<div class="legend">${each(labels, (label, i) => `<span>${swatch(i)}${text(label)}</span>`)}</div>`;
}

function convergence(study: StudyResult): string {
  const plots = errorPlot(study, 'samples') + errorPlot(study, 'elapsedMs');
  if (!plots) return `<h2>Convergence</h2>${note('Every method is exact but for rounding.')}`;
  const limited = study.methods.some(({ sizes }) => sizes.some(({ limitedBy }) => limitedBy));
  const limits = " A hollow point may show the reference's error. Exact results are not drawn.";
  return `<h2>Convergence</h2>
${note(`Lower is better. Planning and pilot runs count in the time, but not in the samples.${limited ? limits : ''}`)}
${legend(labelsOf(study))}<div class="row">${plots}</div>`;
}

function timeSteps({ pictures }: StudyResult): string {
  const plot = biasPlot(pictures);
  if (!plot) return '';
  return `<h2>Time-step bias</h2>
${note('One price at each number of steps, with no extrapolation. Both lines level off at the sampling error.')}
${legend(BIAS_SERIES)}${plot}`;
}

function variability(study: StudyResult): string {
  const plot = variabilityPlot(study);
  if (!plot) return '';
  const labels = study.methods.map(({ name }) => {
    const line = study.pictures.explainedVariability.find(({ method }) => method === name);
    return line && !name.toLowerCase().includes(line.construction)
      ? `${name} (${line.construction})`
      : name;
  });
  return `<section><h2>Explained variability</h2>
${note('The first coordinates of a sequence are its best. Methods with one construction share a line.')}
${plot}${legend(labels)}</section>`;
}

function paths({ pictures }: StudyResult): string {
  if (!pictures.paths) return '';
  const { quantity, values } = pictures.paths;
  const subject = quantity === 'spot' ? "the first asset's spot" : 'the short rate';
  return `<section><h2>Sample paths</h2>
${note(`${values.length} paths of ${subject}, up to the last time that the trade observes. Every construction gives paths of this law.`)}
${pathsPlot(pictures)}</section>`;
}

function projections({ pictures: { projections } }: StudyResult): string {
  const sequences = [...new Set(projections.map(({ sequence }) => sequence))];
  const rowOf = (name: string): string => {
    const pairs = projections.filter(({ sequence }) => sequence === name);
    return `<h3>${text(name)}</h3><div class="row">${each(pairs, projectionPlot)}</div>`;
  };
  return `<h2>Projections of the points</h2>
${note(`The first ${projections[0].x.length} points of each sequence. Stripes and gaps do harm only where the payoff depends on both coordinates together.`)}
${each(sequences, rowOf)}`;
}

/** The whole report. */
export function studyHtml(study: StudyResult): string {
  const methods = study.methods.map(({ name, method }) => ({ name, ...method }));
  const request = JSON.stringify({ ...study.trade, methods }, null, 2).split('\n');
  return page(
    study.name,
    `${factList(factsOf(study))}
${table(summaryTable(study), swatch)}
${note(notesOf(study).join(' '))}
${warningList(warningsOf(study))}
${convergence(study)}${timeSteps(study)}
<div class="row">${variability(study)}${paths(study)}</div>
${projections(study)}
<details><summary>Every size</summary>${table(sizesTable(study))}</details>
<details><summary>The trade and the methods</summary><pre>${each(request, text)}</pre></details>`,
  );
}

const IMAGE = { panel: { width: 400, height: 280 }, line: 20, characterWidth: 7.2, swatch: 36 };
/** An image cannot know the page behind it, and this grey reads on white and on black. */
const NEUTRAL = '#747c86';

/** Error against samples and against time, on a clear background. */
export function studySvg(study: StudyResult): string {
  const { panel, line, characterWidth } = IMAGE;
  const width = 2 * panel.width;
  const at = (x: number, y: number, content: string): string =>
    `<g transform="translate(${x},${y})">${content}</g>`;
  let [x, y] = [0, 4];
  const keys = labelsOf(study).map((label, i) => {
    const room = IMAGE.swatch + Math.ceil(characterWidth * label.length) + line;
    if (x > 0 && x + room > width) [x, y] = [0, y + line];
    x += room;
    return at(x - room, y, `${swatch(i)}<text x="${IMAGE.swatch}" y="12">${text(label)}</text>`);
  });
  const top = y + 1.5 * line;
  const height = top + panel.height;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="${NEUTRAL}" fill="currentColor" font-family="${escaped(FONT)}" font-size="13">
<title>${text(study.name)}</title>
${keys.join('\n')}
${at(0, top, errorPlot(study, 'samples', panel))}
${at(panel.width, top, errorPlot(study, 'elapsedMs', panel))}
</svg>
`;
}
