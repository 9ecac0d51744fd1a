import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, expect, test } from 'vitest';
import { quasipath, start } from './command.js';

const HEADER = 'id,product,right,strike,maturity,spot,volatility,rate,points\n';
const row = (id, volatility = '20%', points = 4096) =>
  `${id},european,call,40,0.5,42,${volatility},10%,${points}\n`;

const folder = mkdtempSync(join(tmpdir(), 'quasipath-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('the example book has the same prices in each format', async () => {
  const runs = await Promise.all(
    ['csv', 'json', 'jsonl'].map((format) => quasipath(['book', `examples/book.${format}`])),
  );
  const [csv, ...others] = runs.map(({ stdout }) =>
    parse(stdout, { columns: true }).map(({ id, value }) => [id, value]),
  );
  expect(runs.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(csv).toHaveLength(4);
  expect(others).toEqual([csv, csv]);
});

test('a bad row is reported with its line and field, and the exit code says so', async () => {
  const book = HEADER + row('=A1') + row('bad', '-20%') + row('last');
  const { code, stdout, stderr } = await quasipath(['book', '-'], book);
  const rows = parse(stdout, { columns: true });
  expect(code).toBe(3);
  expect(rows.map(({ id, value }) => [id, value && Number(value).toFixed(2)])).toEqual([
    ["'=A1", '4.76'],
    ['bad', ''],
    ['last', '4.76'],
  ]);
  expect(rows[1].error).toMatch(/^model.volatility: /);
  expect(stderr).toMatch(/^error: line 3 \("bad"\): model.volatility: .*\n3 trades, 1 failed/);
});

test('--output takes its format from the name, and spares the book and earlier results', async () => {
  const [book, results] = [join(folder, 'book.csv'), join(folder, 'results.jsonl')];
  writeFileSync(book, HEADER + row('a'));
  expect(await quasipath(['book', book, '-o', results, '--seed', '3'])).toMatchObject({
    code: 0,
    stdout: '',
  });
  expect((await quasipath(['book', book, '-o', book])).code).toBe(1);
  expect((await quasipath(['book', '-', '-o', results], 'no book')).code).toBe(1);
  expect(readFileSync(book, 'utf8')).toBe(HEADER + row('a'));
  expect(JSON.parse(readFileSync(results, 'utf8'))).toMatchObject({
    id: 'a',
    line: 2,
    result: { method: { seed: 3 } },
  });
});

test.skipIf(process.platform === 'win32')(
  'results stream, and Ctrl-C leaves whole rows',
  async () => {
    const { child, finished } = start(['book', '-', '--json']);
    child.stdin.write(HEADER + row('quick') + row('slow', '20%', 2 ** 32));
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    const { code, stdout, stderr } = await finished;
    expect([code, JSON.parse(stdout).id]).toEqual([130, 'quick']);
    expect(stderr).toBe('stopped after 1 trade\ninterrupted\n');
  },
);

test('a reader that leaves early causes no complaint', async () => {
  const { child, finished } = start(['book', '-']);
  child.stdout.destroy();
  child.stdin.end(HEADER + row('a'));
  expect(await finished).toMatchObject({ code: 141, stderr: '' });
});
