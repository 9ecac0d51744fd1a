import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import * as z from 'zod';
import { readSheets } from '../../lib/book/xlsx-read.js';
import { optionAdjustedSpread, price } from '../../lib/index.js';
import { SMALL } from '../../lib/server/settings.js';
import { quasipath } from '../cli/command.js';
import {
  asian,
  EUROPEAN,
  EUROPEAN_PRICE,
  faultOf,
  lines,
  QUOTED_CMO,
  received,
  rowsOf,
  type Served,
  serve,
} from './serving.js';

let server: Served;
beforeAll(async () => {
  server = await serve(['--max-book-body', '2M', '--max-book-work', '100']);
});
afterAll(() => server.stop());

const timeless = ({ elapsedMs, ...result }) => result;
const HEADER = 'id,product,right,strike,maturity,spot,volatility,rate';
const ROW = 'european,call,100,1,100,20%,5%';

describe('/price', () => {
  test("is on loopback, and gives Black and Scholes's price", async () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    const response = await server.post('/price', EUROPEAN);
    expect(response.headers.get('content-type')).toMatch(/^application\/json/);
    const { value, standardError } = await response.json();
    expect(Math.abs(value - EUROPEAN_PRICE)).toBeLessThan(5 * standardError + 1e-12);
  });

  test.each([
    ['a small request', { ...asian(12), greeks: ['delta', 'vega'] }],
    ['a tolerance with no budget', asian(256, { tolerance: { absolute: 1e-4 } })],
    ['a large request', asian(256, { construction: 'bridge', points: 2 ** 15 })],
    ['one that grows large', asian(64, { construction: 'bridge', tolerance: { absolute: 2e-4 } })],
  ])("gives the library's bits for %s", async (_, request) => {
    const [response, local] = await Promise.all([server.post('/price', request), price(request)]);
    expect(timeless(await response.json())).toEqual(timeless(local));
  });

  test.each([
    [{ ...EUROPEAN, model: { ...EUROPEAN.model, spot: -1 } }, 400, 'invalid-value', 'model.spot'],
    [{ ...EUROPEAN, metod: {} }, 400, 'unknown-field', 'metod'],
    [asian(['2030-01-01']), 400, 'missing-field', 'valuationDate'],
    ['{"model": ', 400, 'invalid-file', 'model'],
    ['', 400, 'invalid-file', ''],
    [`{"a":${'['.repeat(100_000)}`, 422, 'limit-exceeded', ''],
    [asian(new Array(2 ** 17).fill(1)), 413, 'limit-exceeded', ''],
    [asian(2 ** 20), 422, 'limit-exceeded', 'product.fixings'],
    [asian(256, { points: 2 ** 30 }), 422, 'limit-exceeded', 'method.points'],
  ])('refuses bad request %#', async (body, status, code, path) => {
    expect(await faultOf(server.post('/price', body))).toMatchObject({ status, code, path });
  });

  test('reads any content type, and the charset that it names', async () => {
    const body = Buffer.from(JSON.stringify({ ...EUROPEAN, ж: 1 }).replace('ж', '\xe6'), 'latin1');
    const headers = { 'content-type': 'application/x-www-form-urlencoded; charset=windows-1251' };
    expect((await faultOf(server.post('/price', body, { headers }))).message).toContain('"ж"');
  });

  test('answers damaged requests with a result or a refusal', async () => {
    const text = JSON.stringify(asian(4, { points: 64 }));
    const edit = fc.tuple(fc.nat(text.length), fc.nat(4), fc.oneof(fc.json(), fc.string()));
    await fc.assert(
      fc.asyncProperty(edit, async ([at, cut, put]) => {
        const response = await server.post(
          '/price',
          text.slice(0, at) + put + text.slice(at + cut),
        );
        expect([200, 400, 422]).toContain(response.status);
        expect(await response.json()).toHaveProperty(response.ok ? 'value' : 'error.code');
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

test.each(['json', 'text/', ';;', 'text/csv; charset'])(
  'the malformed Content-Type %s is ignored',
  async (type) => {
    for (const route of ['/price', '/book']) {
      const response = await server.post(route, EUROPEAN, { headers: { 'content-type': type } });
      const body = await response.json();
      expect((body.result ?? body).value).toBeCloseTo(EUROPEAN_PRICE, 2);
    }
  },
);

describe('/book', () => {
  test.each(['csv', 'json', 'jsonl'])('gives what the command gives, from %s', async (format) => {
    const file = `examples/book.${format}`;
    const [response, { stdout }] = await Promise.all([
      server.post('/book', readFileSync(file), { headers: { accept: 'text/csv' } }),
      quasipath(['book', file]),
    ]);
    expect(response.headers.get('quasipath-trades')).toBe('4');
    expect(await response.text()).toBe(stdout);
  });

  test('keeps a long book in order, with each bad trade in its place', async () => {
    const trades = Array.from({ length: 390 }, (_, id) => ({
      id,
      ...asian(2, { construction: 'bridge', points: id % 130 === 7 ? 2 ** 32 : 16 }),
    }));
    expect(lines(trades).length).toBeGreaterThan(SMALL.bookBody);
    const rows = rowsOf(await (await server.post('/book', lines(trades))).text());
    expect(rows.map(({ id }) => id)).toEqual(trades.map(({ id }) => `${id}`));
    const failed = rows
      .filter(({ result }) => !result)
      .map(({ line, error }) => [line, error.path]);
    expect(failed).toEqual([8, 138, 268].map((line) => [line, 'method.points']));
  });

  test('keeps a formula as text, and tells of what it ignored', async () => {
    const book = `${HEADER},стол\n=1+1,${ROW},x\n`;
    const response = await server.post('/book?format=csv', book);
    expect(response.headers.get('quasipath-warning')).toMatch(
      /^columns-ignored: .*\\u0441.*\?ignoreColumns/,
    );
    expect(await response.text()).toMatch(/\n'=1\+1,2,10\.4/);
    const settled = await server.post('/book?ignoreColumns=a,стол', book);
    expect(settled.headers.has('quasipath-warning')).toBe(false);
  });

  test('names --data-binary where curl -d has stripped the line ends', async () => {
    const book = readFileSync('examples/book.csv', 'utf8').replaceAll('\n', '');
    expect(await faultOf(server.post('/book', book))).toMatchObject({
      status: 400,
      message: expect.stringContaining('--data-binary'),
    });
  });

  test('takes a valuation date, Greeks, a tolerance and a market, and refuses a bad one once', async () => {
    const book = 'product,right,strike,maturity,underlying,qty\neuropean,call,100,2027-12-21,A,2\n';
    const query = new URLSearchParams({
      valuationDate: '2026-12-21',
      greeks: 'delta,vega',
      tolerance: '0.01%',
      market: 'name,spot,vol,rate\nA,100,20%,5%\n',
      format: 'json',
    });
    const [{ result }, { total }] = await (await server.post(`/book?${query}`, book)).json();
    expect(result.greeks.delta[0].value).toBeCloseTo(0.6368, 3);
    expect(total.value).toBeCloseTo(2 * EUROPEAN_PRICE, 2);
    expect(await faultOf(server.post('/book?greeks=speed', book))).toMatchObject({ status: 400 });
  });

  test('reads and writes a workbook', async () => {
    const book = readFileSync('test/book/files/libreoffice.xlsx');
    const response = await server.post('/book?marketSheet=Market&format=xlsx&tolerance=1%25', book);
    const [sheet] = await readSheets(Buffer.from(await response.arrayBuffer()));
    expect([...sheet.rows()].map(({ cells }) => cells[0]).slice(-3)).toEqual([
      'CO-2003',
      'Total',
      'Total',
    ]);
  });

  test('names the parameter that settles an ambiguity', async () => {
    const book = `${HEADER},valuationDate\na,european,call,100,03/04/2027,100,20%,5%,2026-04-03\n`;
    const [{ error }] = rowsOf(await (await server.post('/book', book)).text());
    expect(error.message).toContain('?dateOrder=dmy for 2027-04-03');
    const [{ result }] = rowsOf(await (await server.post('/book?dateOrder=dmy', book)).text());
    expect(result.value).toBeCloseTo(EUROPEAN_PRICE, 1);
  });

  test('refuses a file that is cut short, or is too much work, before pricing any of it', async () => {
    const before = await server.metric('quasipath_samples_total');
    const cut = await faultOf(server.post('/book', `[${JSON.stringify(EUROPEAN)},`));
    expect(cut).toMatchObject({ status: 400, code: 'invalid-file' });
    const heavy = lines(new Array(200).fill(asian(256, { points: 2 ** 17 })));
    expect(await faultOf(server.post('/book', heavy))).toMatchObject({ status: 422, path: '' });
    expect(await server.metric('quasipath_samples_total')).toBe(before);
  });

  test('of no trades is a header alone', async () => {
    const response = await server.post('/book?format=csv', `${HEADER}\n`);
    expect(await response.text()).toMatch(/^id,line,[^\n]*\n$/);
    expect(await (await server.post('/book', '[]')).text()).toBe('');
  });
});

describe('an oversized body', () => {
  test.each([
    ['/price', 2 ** 20],
    ['/book', 2 ** 21],
  ])('to %s is refused by its length, unread', async (path, limit) => {
    const request = server.open(path, { 'content-length': limit + 1 });
    request.flushHeaders();
    const [response] = await once(request, 'response');
    expect(response.statusCode).toBe(413);
    request.destroy();
    const fits = JSON.stringify(EUROPEAN).padEnd(limit);
    expect(await (await server.post(path, fits)).text()).toMatch(/"value":10\.45/);
  });

  test('of no stated length is refused while it is still coming', async () => {
    const request = server.open('/price');
    request.write(Buffer.alloc(2 ** 20 + 1, ' '));
    const [response] = await once(request, 'response');
    expect(JSON.parse((await received(response)).text).error.code).toBe('limit-exceeded');
    request.destroy();
  });

  test('gets its refusal to a client that reads only once it has sent it all', async () => {
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1').pause();
    const size = 2 ** 24;
    socket.write(
      `POST /price HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Length: ${size}\r\n\r\n`,
    );
    const failure = await new Promise((resolve) => socket.write(Buffer.alloc(size), resolve));
    expect(failure).toBeFalsy();
    expect(Buffer.concat(await socket.toArray()).toString()).toMatch(/^HTTP\/1.1 413/);
  });
});

test.each([
  ['GET', '/prices', {}, 404],
  ['GET', '/price', {}, 405],
  ['GET', '/%zz', {}, 400],
  ['POST', '/price?format=csv', {}, 400],
  ['POST', '/book?deadline=soon', {}, 400],
  ['POST', '/book', { 'content-encoding': 'gzip' }, 415],
  ['POST', '/book', { 'content-type': 'multipart/form-data; boundary=x' }, 415],
])('%s %s with %j is a %i of the usual shape', async (method, path, headers, status) => {
  const body = method === 'POST' ? JSON.stringify(EUROPEAN) : undefined;
  const fault = await faultOf(server.get(path, { method, headers, body }));
  const text = expect.any(String);
  expect(fault).toEqual({ status, code: text, path: text, message: text });
});

test('metrics count requests, trades and samples', async ({ onTestFinished }) => {
  // A request is counted when it ends, so on a shared server another test's could be among them.
  const own = await serve();
  onTestFinished(own.stop);
  const trade = asian(2, { construction: 'bridge', points: 64 });
  await (await own.post('/book', lines([trade, {}, trade]))).text();
  const names = [
    'requests_total{route="/book",status="200"}',
    'trades_total{outcome="priced"}',
    'trades_total{outcome="failed"}',
    'samples_total',
  ];
  const counts = await Promise.all(names.map((name) => own.metric(`quasipath_${name}`)));
  expect(counts).toEqual([1, 2, 1, 2 * 16 * 64]);
});

test('the OpenAPI document describes real requests and responses', async () => {
  const text = await (await server.get('/openapi.json')).text();
  const { paths, components } = JSON.parse(text.replaceAll('#/components/schemas/', '#/$defs/'));
  const $defs = components.schemas;
  const accepts = ({ content }, value, type = 'application/json') =>
    z.fromJSONSchema({ ...content[type].schema, $defs }).safeParse(value).success;
  const { requestBody, responses } = paths['/price'].post;

  const request = { ...JSON.parse(readFileSync('examples/cmo.json', 'utf8')), greeks: ['rho'] };
  request.method = { construction: 'bridge', points: 16 };
  const result = await (await server.post('/price', request)).json();
  expect(accepts(requestBody, request)).toBe(true);
  expect(accepts(requestBody, asian(-1))).toBe(false);
  expect(accepts(responses[200], result)).toBe(true);
  expect(accepts(responses[200], { ...result, value: null })).toBe(false);
  expect(Object.keys($defs.Result.properties)).toEqual(expect.arrayContaining(Object.keys(result)));
  expect(accepts(responses[400], await (await server.post('/price', {})).json())).toBe(true);
  expect(
    accepts(paths['/health'].get.responses[200], await (await server.get('/health')).json()),
  ).toBe(true);
  for (const row of rowsOf(await (await server.post('/book', lines([EUROPEAN, {}]))).text())) {
    expect(accepts(paths['/book'].post.responses[200], row, 'application/x-ndjson')).toBe(true);
  }
});

test("a CMO's spread is the library's, over HTTP, in a book and on the command line", async () => {
  const book =
    'product,model,rate,mean reversion,vol,mortgage rate,net coupon,months,tranches,market price\n' +
    'CMO,Hull White,5%,0.1,1%,6%,5.5%,24,A:100,99.5\n';
  const results = [
    await (await server.post('/price', QUOTED_CMO)).json(),
    (await (await server.post('/book', book)).json()).result,
    JSON.parse((await quasipath(['price', '-', '--json'], JSON.stringify(QUOTED_CMO))).stdout),
  ];
  const { value, standardError, interval } = await optionAdjustedSpread(QUOTED_CMO);
  for (const { outputs } of results)
    expect(outputs.spread).toEqual({ value, standardError, interval });
});

test('a serial date is refused with the parameter that reads it', async () => {
  const book = `${HEADER}\na,${ROW.replace(',1,', ',46742,')}\n`;
  const post = async (query) =>
    (await server.post(`/book?valuationDate=2026-12-21${query}`, book)).json();
  expect((await post('')).error.message).toMatch(/\?dateSystem=1900.*2027-12-21/);
  expect((await post('&dateSystem=1900')).result.value).toBeCloseTo(EUROPEAN_PRICE, 8);
});
