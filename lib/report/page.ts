/** A report as one page, with no script and nothing to fetch. */
import { printable } from './printable.js';
import type { Table } from './table.js';

export const FONT = 'system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif';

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

/** Text as HTML or XML. */
export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export const text = (words: string): string => escaped(printable(words));
export const note = (words: string): string => `<p class="note">${text(words)}</p>`;
export const each = <T>(items: T[], write: (item: T, index: number) => string): string =>
  items.map(write).join('\n');

export function factList(facts: [label: string, fact: string][]): string {
  return `<dl>${each(facts, ([label, fact]) => `<dt>${text(label)}</dt><dd>${text(fact)}</dd>`)}</dl>`;
}

/** Empty where there are none. */
export function warningList(messages: string[]): string {
  const items = each(messages, (message) => `<li>${text(message)}</li>`);
  return items && `<ul class="warnings">${items}</ul>`;
}

export function table({ head, rows }: Table, mark: (row: number) => string = () => ''): string {
  const body = each(rows, ([name, ...cells], row) => {
    return `<tr><td>${mark(row)}${text(name)}</td>${each(cells, (cell) => `<td>${text(cell)}</td>`)}</tr>`;
  });
  const headings = each(head, (cell) => `<th scope="col">${text(cell)}</th>`);
  return `<div class="wide"><table><thead><tr>${headings}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** @param style Rules beyond those that every report has. */
export function page(title: string, body: string, style = ''): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${text(title)}</title>
<style>${STYLE}${style}</style>
</head>
<body>
<h1>${text(title)}</h1>
${body}
</body>
</html>
`;
}
