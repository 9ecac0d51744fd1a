import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { READ_LIMITS } from '../../lib/book/limits.js';
import { readBook, readRequest } from '../../lib/book/read.js';
import { QuasipathError } from '../../lib/errors.js';
import { collect } from './collect.js';

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), 'utf8');
const read = (text, options = {}) =>
  collect(readBook([Buffer.from(text)], { onWarning: () => {}, ...options }));
const withoutLines = (trades) =>
  trades.map(({ id, request, error }) => error ?? { id, ...request });
const faults = (trades) => trades.map(({ line, error }) => [line, error?.message]);

const BOOK = JSON.parse(example('book.json'));
const CSV = example('book.csv');
const HEADER = 'id,product,right,strike,maturity,spot,volatility,rate\n';
const ROW = 'a,european,call,100,1,100,0.2,0.05\n';

test.each([
  ['JSON', example('book.json')],
  ['JSON Lines', example('book.jsonl')],
  ['JSON Lines under a comment and a fence', `// book\n\`\`\`json\n${example('book.jsonl')}\`\`\``],
  ['CSV', CSV],
  ['semicolons and decimal commas', CSV.replaceAll(',', ';').replaceAll('.', ',')],
  ['tabs in UTF-16', Buffer.from(`\ufeff${CSV.replaceAll(',', '\t')}`, 'utf16le')],
  ['quotes and spaces', CSV.replace(/[^,\n]+/g, ' " $& " ')],
  [
    'a title and empty rows',
    `[Desk] "prices\nsep=,\n,,\n${CSV.replaceAll('\n', '\r\n,,,\r\n \r\n')}`,
  ],
  ['capitals', CSV.replace(/^id.*|,[a-z]+/g, (words) => words.toUpperCase())],
  ['an index column', CSV.replace(/^(?=.)/gm, '7,').slice(1)],
  ['a row of totals', `${CSV}Total,,,4800.5,,,,,,`],
  [
    'decimal commas in quotes',
    CSV.replace(/[^,\n]*\.[^,\n]*/g, (cell) => `"${cell.replaceAll('.', ',')}"`),
  ],
  ['a repeated header', CSV + CSV.split('\n')[0]],
])('the example book reads the same as %s', async (_, text) => {
  expect(withoutLines(await read(text))).toEqual(BOOK);
});

test('a bad row is reported with its line, and the rest are read', async () => {
  const rows = [
    '"two\nlines",european,call,100,1,100,0.2,0.05\n',
    'b,european,call,100,1,100,0,2,0.05\n',
    'c,european,call,100,1,100,0.2\n',
    '"d,european,call,100,1,100,0.2,0.05\n',
    ROW,
    '"f",basket,call,100,1,"100,90",0.2,0.05\n',
    ',,,USD,years,USD,,\n',
    `${'x'.repeat(READ_LIMITS.rowCharacters + 1)}\n`,
    ROW.replace('a', '5" pipe'),
  ];
  expect(faults(await read(HEADER + rows.join('')))).toEqual([
    [2, undefined],
    [4, expect.stringContaining('9 cells')],
    [5, expect.stringContaining('7 cells')],
    [6, expect.stringContaining('not closed')],
    [7, undefined],
    [8, expect.stringMatching(/^model.spot: .*--decimal comma/)],
    [9, expect.stringContaining('units')],
    [10, expect.stringContaining('longer than')],
    [11, undefined],
  ]);
});

test('ids are text', async () => {
  const trades = await read('{"ID": 7}\n{"id": " e\u0301 "}\n{}\n{"id": 12345678901234567890}');
  expect(trades.map(({ id, error }) => error?.path ?? id)).toEqual(['7', 'é', null, 'id']);
  expect((await read(HEADER + ROW.replace('a', '007')))[0].id).toBe('007');
});

test.each([
  ['', /empty/],
  ['name,age,city\nA,1,B\n', /CSV with a header/],
  ['id,strike,spot\n', /no "product" column/],
  [`${HEADER.trim()}${','.repeat(READ_LIMITS.columns)}`, /at most 1024 columns/],
])('refuses file %#', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test('a damaged book gives trades or QuasipathErrors, and nothing else', async () => {
  const books = fc.constantFrom(CSV, example('book.json'), example('book.jsonl'));
  const edits = fc.array(
    fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...'"\n,;|:[]{}/%\\\0é', '')),
  );
  await fc.assert(
    fc.asyncProperty(books, edits, async (book, changes) => {
      const text = changes.reduce((whole, [place, cut, added]) => {
        const at = place % whole.length;
        return whole.slice(0, at) + added + whole.slice(at + cut);
      }, book);
      for (const { request, error } of await read(text).catch((error) => [{ error }])) {
        expect(request !== undefined || error instanceof QuasipathError).toBe(true);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a request is respelt as its schema has it', async () => {
  const text = `{"Model": {"TYPE": " Black Scholes", "spot": "1,000.5", "dividend_yield": "2%", "odd": "1"}}`;
  expect(await readRequest([text])).toEqual({
    model: { type: 'black-scholes', spot: 1000.5, dividendYield: 0.02, odd: '1' },
  });
  await expect(readRequest(['{"method": {"seed": 1, "Seed": 2}}'])).rejects.toThrow(
    'method.seed: given twice',
  );
});

test('an endless request is refused at the limit', async () => {
  function* endless() {
    while (true) yield Buffer.alloc(2 ** 20, ' ');
  }
  await expect(readRequest(endless())).rejects.toMatchObject({ code: 'limit-exceeded' });
});

test('one CSV book holds products and models of every kind', async () => {
  const book = [
    'product;model;rate;volatility;mean reversion;spot;right;strike;maturity;fixings;past fixings;knock;barrier;monitoring;mortgage rate;net coupon;months;tranches',
    'Asian;;1:2%|2:3%;20%;;100;put;Floating;1;6;99,5',
    'Barrier;;5%;20%;;100;call;100;1;;;Up Out;130;continuous',
    'volatility swap;;5%;20%;;100;;18%;1;52',
    'CMO;Hull White;5%;1%;0,1;;;;;;;;;;8%;7,5%;360;A:60|B:40',
  ].map((row) => row + ';'.repeat(18 - row.split(';').length));
  const requests = (await read(book.join('\n'))).map(({ request }) => request);
  expect(requests.map(({ product }) => product)).toEqual([
    {
      type: 'asian',
      right: 'put',
      strike: 'floating',
      maturity: 1,
      fixings: 6,
      pastFixings: [99.5],
    },
    {
      type: 'barrier',
      right: 'call',
      strike: 100,
      maturity: 1,
      knock: 'up-out',
      barrier: 130,
      monitoring: 'continuous',
    },
    { type: 'volatility-swap', strike: 0.18, maturity: 1, fixings: 52 },
    {
      type: 'cmo',
      mortgageRate: 0.08,
      netCoupon: 0.075,
      months: 360,
      tranches: [
        { name: 'A', balance: 60 },
        { name: 'B', balance: 40 },
      ],
    },
  ]);
  expect(requests[0].model.rate).toEqual({ times: [1, 2], values: [0.02, 0.03] });
  expect(requests[3].model).toEqual({
    type: 'hull-white',
    rate: 0.05,
    volatility: 0.01,
    meanReversion: 0.1,
  });
});
