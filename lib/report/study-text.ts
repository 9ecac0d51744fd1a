import type { StudyResult } from '../study/result.js';
import { printable } from './printable.js';
import {
  factsOf,
  notesOf,
  sizesTable,
  summaryTable,
  type Table,
  warningsOf,
} from './study-summary.js';

function aligned({ head, rows }: Table): string[] {
  const lines = [head, ...rows].map((cells) => cells.map(printable));
  const widths = head.map((_, i) => Math.max(...lines.map((cells) => cells[i].length)));
  return lines.map((cells) =>
    cells
      .map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i])))
      .join('  '),
  );
}

/** A study as tables for a terminal. The summary comes last, where it stays in sight. */
export function studyText(study: StudyResult): string {
  return [
    [printable(study.name), ...factsOf(study).map(([label, text]) => label.padEnd(11) + text)],
    aligned(sizesTable(study)),
    aligned(summaryTable(study)),
    notesOf(study),
    warningsOf(study).map((warning) => `Warning: ${printable(warning)}`),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
