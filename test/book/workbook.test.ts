// libreoffice.xlsx is examples/desk.csv and market.csv as LibreOffice Calc saves them, with formulas,
// a merged cell, a title, and formats that round. odd-cells.xlsx is by XlsxWriter, in the 1904 system.
import { execFileSync } from 'node:child_process';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, onTestFinished, test, vi } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { READ_LIMITS } from '../../lib/book/limits.js';
import { readBook } from '../../lib/book/read.js';
import { writerOf } from '../../lib/book/write.js';
import { readSheets } from '../../lib/book/xlsx-read.js';
import { example, fixture, read } from './books.js';
import { collect, inPieces } from './collect.js';

const CALC = fixture('libreoffice.xlsx');
const ODD = fixture('odd-cells.xlsx');
const withoutLines = (trades) => trades.map(({ line, ...trade }) => trade);

test("LibreOffice's workbook reads as its CSV does", async () => {
  const keepColumns = ['Counterparty', 'Expiry'];
  const csv = await read(example('desk.csv'), { market: example('market.csv'), keepColumns });
  expect(csv.map(({ error }) => error)).toEqual(new Array(8).fill(undefined));
  const options = { marketSheet: 'market', keepColumns, onWarning: () => {} };
  const own = await collect(readBook(inPieces(CALC, [1, 2, 999]), options));
  expect(withoutLines(own)).toEqual(withoutLines(csv));
  expect(own[0].line).toBe(4);
  expect(await read(CALC, { market: CALC, keepColumns })).toEqual(own);
});

test('dates in the 1904 system, as LibreOffice marks it, are not four years early', async () => {
  const [{ request }] = await read(fixture('libreoffice-1904.xlsx'), { marketSheet: 'Market' });
  expect([request.valuationDate, request.product.maturity]).toEqual(['2026-12-21', '2027-06-18']);
});

test.each([
  ['with no addresses', 'worksheets', / r="[A-Z]*\d+"/g, ''],
  ['with a date as text', 'worksheets', /><v>46556</, ' t="d"><v>2027-06-18<'],
  [
    "with a Japanese edition's date format",
    'styles',
    /(?<=<xf )numFmtId="[1-9]\d*"/g,
    'numFmtId="31"',
  ],
])('a sheet %s is read, in any time zone', async (_, folder, pattern, replacement) => {
  vi.stubEnv('TZ', 'America/New_York');
  onTestFinished(() => vi.unstubAllEnvs());
  const rows = [
    ['id', 'product', 'maturity'],
    ['a', 'european', { value: new Date('2027-06-18'), format: 'yyyy-mm-dd' }],
  ];
  const parts = unzipSync(await writeXlsxFile(rows).toBuffer());
  const name = Object.keys(parts).find((part) => part.includes(folder) && part.endsWith('.xml'));
  const xml = strFromU8(parts[name]);
  expect(xml).toMatch(pattern);
  parts[name] = strToU8(xml.replace(pattern, replacement));
  const [{ line, request }] = await read(zipSync(parts));
  expect([line, request.product.maturity]).toEqual([2, '2027-06-18']);
});

test('the CommonJS build reads a workbook too', () => {
  const script = `require('quasipath')
    .priceBook('test/book/files/libreoffice.xlsx', { marketSheet: 'Market', onWarning() {} })
    .next()
    .then(({ value }) => console.log(value.id, value.error))`;
  const cwd = new URL('../..', import.meta.url);
  expect(String(execFileSync(process.execPath, ['--eval', script], { cwd }))).toBe(
    'EQ-1001 undefined\n',
  );
});

test('a cell is read for what it shows, or is refused', async () => {
  const [literal, uncalculated, failed, unused, serial, percent, padded] = await read(ODD, {
    decimal: 'comma',
  });
  expect(literal.request).toMatchObject({
    product: { strike: 1.234, maturity: '2027-03-04' },
    model: { spot: 1.5, volatility: 0.2, rate: 0.05 },
  });
  expect(uncalculated.error.message).toMatch(/^model.dividendYield: .*never calculated/);
  expect(failed.error.message).toMatch(/^model.dividendYield: .*#N\/A/);
  expect(unused.request.product).not.toHaveProperty('barrier');
  expect(serial.error.message).toMatch(/serial number/);
  expect(percent.error.message).toMatch(/^product.strike: .*not a percentage/);
  expect(padded.id).toBe('007');
});

test('in the usual system of dates, a date that has lost its format is still that date', async () => {
  const rows = [
    ['id', 'product', 'maturity'],
    ['a', 'european', 46556],
  ];
  const [{ request }] = await read(await writeXlsxFile(rows).toBuffer());
  expect(request.product.maturity).toBe('2027-06-18');
});

test('other sheets of trades are named, and any may be chosen', async () => {
  const warnings = [];
  await read(ODD, { onWarning: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual(['reading the sheet "Odd", and not "More" (see --sheet)']);
  expect((await read(ODD, { sheet: 'old' }))[0].id).toBe('old');
  await expect(read(ODD, { sheet: 'New' })).rejects.toThrow(
    'no sheet "New", only "Odd", "Old", "More"',
  );
});

test('a workbook that is cut short, or unpacks to too much, is refused', async () => {
  await expect(read(CALC.subarray(0, 4000))).rejects.toThrow(/damaged/);
  const declaring = (size) => {
    const bytes = Buffer.from(CALC);
    // The first part's unpacked size, in the archive's directory.
    bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02', 0, 'latin1') + 24);
    return bytes;
  };
  await expect(read(declaring(READ_LIMITS.workbookBytes + 1))).rejects.toMatchObject({
    code: 'limit-exceeded',
  });
  await expect(read(declaring(10))).rejects.toThrow(/damaged.*too many bytes/);
});

test('a figure beyond the last name stops the book', async () => {
  const rows = [
    ['id', 'product', 'strike'],
    ['a', 'european', 100, null, 0.03],
  ];
  await expect(read(await writeXlsxFile(rows).toBuffer())).rejects.toThrow(
    /"column 5", which holds "0.03"/,
  );
});

test('results are numbers in full, and text stays text', async () => {
  const writer = await writerOf('xlsx', ['value']);
  const result = {
    value: -0.1 - 0.2,
    standardError: 1e-7,
    interval: [-1, 0],
    converged: true,
    warnings: [],
  };
  const ids = ['=1+1', '007', '_x0041_', '<b>&é'];
  for (const id of ids) writer.row({ id, line: 2, result, kept: { value: '1e3' } });
  const [sheet] = await readSheets(await writer.end([]));
  const [header, ...rows] = sheet.rows();
  expect(header.cells.at(-1)).toBe('book.value');
  expect(rows.map(({ cells, numeric }) => [cells[0], numeric[0]])).toEqual(
    ids.map((id) => [id, false]),
  );
  const [{ cells, numeric }] = rows;
  expect([cells[2], numeric[2], cells.at(-1)]).toEqual(['-0.30000000000000004', true, '1e3']);
});
