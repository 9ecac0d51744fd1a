/** A study as one page, with no script and nothing to fetch; and its main plots as one image. */
import type { StudyResult } from '../study/result.js';
import { escaped, FONT, swatch } from './drawing.js';
import { printable } from './printable.js';
import { errorPlot, pathsPlot, projectionPlot, variabilityPlot } from './study-plots.js';
import {
  factsOf,
  notesOf,
  sizesTable,
  summaryTable,
  type Table,
  warningsOf,
} from './study-summary.js';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
const STYLE = `
:root { color-scheme: light dark; --ink: #1f2328; --faint: #59636e; --rule: #d1d9e0; --page: #fff }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6edf3; --faint: #a1aab4; --rule: #3d444d; --page: #0d1117 }
}
body { max-width: 1072px; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 ${FONT};
  color: var(--ink); background: var(--page); overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: .5rem }
h2 { font-size: 1.15rem; margin: 2rem 0 .25rem }
h3 { font-size: 1rem; margin: .75rem 0 0 }
p, ul { margin: .25rem 0 }
.note, dt { color: var(--faint) }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 1rem }
dd { margin: 0 }
.wide, pre { overflow-x: auto }
table { border-collapse: collapse; margin: .5rem 0; font-variant-numeric: tabular-nums }
th, td { padding: .25rem 0 .25rem 1.75rem; text-align: right; white-space: nowrap;
  border-bottom: 1px solid var(--rule) }
tr > :first-child { padding-left: 0; text-align: left; white-space: normal; min-width: 12rem }
svg { max-width: 100%; height: auto; overflow: visible }
td svg, .legend svg { vertical-align: middle; margin-right: .4rem }
.legend, .row { display: flex; flex-wrap: wrap; gap: .25rem 2rem }
.legend { margin: .5rem 0; gap: 0 1.25rem }
.row > section { flex: 0 1 520px; min-width: 0 }
.warnings { border-left: 4px solid #d9730d; padding-left: 2rem; margin: 1rem 0 }
details { margin-top: 1rem }
summary { cursor: pointer; font-weight: 600 }`;

const text = (words: string): string => escaped(printable(words));
const note = (words: string): string => `<p class="note">${text(words)}</p>`;
const each = <T>(items: T[], write: (item: T, index: number) => string): string =>
  items.map(write).join('\n');

function table({ head, rows }: Table, mark: (row: number) => string = () => ''): string {
  const body = each(rows, ([name, ...cells], row) => {
    return `<tr><td>${mark(row)}${text(name)}</td>${each(cells, (cell) => `<td>${text(cell)}</td>`)}</tr>`;
  });
  const headings = each(head, (cell) => `<th scope="col">${text(cell)}</th>`);
  return `<div class="wide"><table><thead><tr>${headings}</tr></thead><tbody>${body}</tbody></table></div>`;
}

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
  const warnings = each(warningsOf(study), (warning) => `<li>${text(warning)}</li>`);
  const methods = study.methods.map(({ name, method }) => ({ name, ...method }));
  const request = JSON.stringify({ ...study.trade, methods }, null, 2).split('\n');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${text(study.name)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${text(study.name)}</h1>
<dl>${each(factsOf(study), ([label, fact]) => `<dt>${label}</dt><dd>${text(fact)}</dd>`)}</dl>
${table(summaryTable(study), swatch)}
${note(notesOf(study).join(' '))}
${warnings && `<ul class="warnings">${warnings}</ul>`}
${convergence(study)}
<div class="row">${variability(study)}${paths(study)}</div>
${projections(study)}
<details><summary>Every size</summary>${table(sizesTable(study))}</details>
<details><summary>The trade and the methods</summary><pre>${each(request, text)}</pre></details>
</body>
</html>
`;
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
