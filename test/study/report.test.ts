import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { study } from 'quasipath';
import { studyHtml, studySvg, studyText } from 'quasipath/report';
import { afterAll, describe, expect, it } from 'vitest';
import { METAFILE } from '../../scripts/bundle.mjs';
import { readJson } from '../../scripts/common.mjs';
import { quasipath } from '../cli/command.js';
import { call, MARKUP, SMALL, stock } from './studies.js';

it.each([
  ['no volatility', { model: { ...stock, volatility: 0 } }, 'exact'],
  ['an expired trade', { product: { type: 'european', ...call, maturity: 0 } }, 'exact'],
  ['no paying path', { product: { ...SMALL.product, strike: 1000 } }, 'every sample was zero'],
  ['one size', { points: [1] }, 'Monte Carlo'],
  ['nothing randomized', { methods: [{ randomization: 'none' }] }, 'sobol, none, auto'],
  ['a coarse reference', { reference: { value: 6.156, standardError: 0.01 } }, "the reference's"],
])('a study with %s has only finite figures, in every form', async (_, change, words) => {
  const result = await study({ ...SMALL, ...change });
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  for (const write of [studyText, studyHtml, studySvg])
    expect(write(result)).not.toMatch(/NaN|undefined|Infinity|null/);
  expect(studyText(result)).toContain(words);
});

it('keeps names as text', async () => {
  const name = `${MARKUP}\u001b[2J\n`;
  const result = await study({ ...SMALL, name, methods: [{ name, points: [3, 6] }] });
  expect(studyText(result)).toContain(`${MARKUP}\\u001b[2J\\u000a: 6 points is no power of two`);
  for (const write of [studyHtml, studySvg]) {
    expect(write(result)).toContain('&#60;b&#62;A &#38; B');
    expect(write(result)).not.toMatch(/<img|<b>/);
  }
});

it.each(['dist/index.js', 'dist/js.js'])('%s cannot reach the plotting library', (entry) => {
  const { outputs } = readJson(METAFILE);
  const reaches = (file) => {
    const files = new Set([file]);
    for (const known of files)
      for (const { path } of outputs[known]?.imports ?? []) files.add(path);
    return [...files].some((name) =>
      /observablehq|linkedom/.test(Object.keys(outputs[name]?.inputs ?? {}).join()),
    );
  };
  expect([reaches(entry), reaches('dist/report.js')]).toEqual([false, true]);
});

describe.concurrent('quasipath study', () => {
  const folder = mkdtempSync(join(tmpdir(), 'quasipath-study-'));
  const file = join(folder, 'study.json');
  const input = JSON.stringify(SMALL);
  writeFileSync(file, input);
  afterAll(() => rmSync(folder, { recursive: true }));

  it('prints JSON, with the flags laid over the file', async () => {
    const flags = ['--json', '--points', '2^5,8', '--runs', '3', '--replicates', '2'];
    const { stdout, code } = await quasipath(['study', '-', ...flags], input);
    const { runs, methods } = JSON.parse(stdout);
    expect([code, runs, methods[0].sizes.map(({ samples }) => samples)]).toEqual([0, 3, [16, 64]]);
  });

  it.each([
    ['report.HTML', '<!doctype html>'],
    ['plot.svg', '<svg xmlns'],
    ['result.json', '{'],
    ['tables.txt', 'asian under black-scholes'],
  ])('writes %s as it ends, and shows the tables', async (name, start) => {
    const { stdout } = await quasipath(['study', file, '-o', join(folder, name)]);
    expect(stdout).toMatch(/^sobol, bridge +1,024 .* ± /m);
    expect(readFileSync(join(folder, name), 'utf8').startsWith(start)).toBe(true);
  });

  it.each([
    [['-o', file], 1, 'is the study itself'],
    [['-o', folder], 1, 'is a folder'],
    [['-o', join(folder, 'absent', 'report.html')], 1, 'cannot write'],
    [['--runs', '1'], 1, 'runs: expected'],
    [['--points', '64,many'], 2, 'whole number'],
  ])('refuses %j before any work', async (flags, code, words) => {
    const stderr = expect.stringContaining(words);
    expect(await quasipath(['study', file, ...flags])).toEqual({ code, stdout: '', stderr });
    expect(readFileSync(file, 'utf8')).toBe(input);
  });
});
