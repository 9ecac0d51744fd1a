import { createReadStream, readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';
import { price, priceBook } from '../../lib/index.js';
import { collect } from './collect.js';

const example = (name) => new URL(`../../examples/${name}`, import.meta.url);
const REQUESTS = JSON.parse(readFileSync(example('book.json'), 'utf8'));

test.each([
  ['a path', () => fileURLToPath(example('book.csv'))],
  ['a URL', () => example('book.json')],
  ['bytes', () => readFileSync(example('book.jsonl'))],
  ['a stream', () => createReadStream(example('book.csv'), { highWaterMark: 7 })],
  ['a stream of text', () => createReadStream(example('book.csv'), 'utf8')],
  ['a web stream', () => Readable.toWeb(createReadStream(example('book.csv')))],
  ['an array', () => REQUESTS],
  ['a stream of requests', () => Readable.from(REQUESTS)],
])('from %s, each trade gets the bits that it gets alone', async (_, source) => {
  const alone = await Promise.all(
    REQUESTS.map(async ({ id, ...request }) => [id, (await price(request)).value]),
  );
  const book = await collect(priceBook(source()));
  expect(book.map(({ id, result }) => [id, result.value])).toEqual(alone);
});

test('a bad request takes its place in the order', async () => {
  const book = await collect(priceBook([{ ...REQUESTS[0], stray: 1 }, null, REQUESTS[2]]));
  expect(book.map(({ line, error }) => [line, error?.path])).toEqual([
    [1, 'stray'],
    [2, ''],
    [3, undefined],
  ]);
});

test('leaving the loop closes the source', async () => {
  const stream = new Readable({
    read() {
      this.push(`${JSON.stringify(REQUESTS[2])}\n`);
    },
  });
  for await (const _ of priceBook(stream)) break;
  await vi.waitFor(() => expect(stream.destroyed).toBe(true));
});

test.each([
  ['missing.csv', {}, { code: 'invalid-file' }],
  [42, {}, { path: 'source' }],
  [REQUESTS, { dateorder: 'dmy' }, { code: 'unknown-field' }],
  [REQUESTS, { threads: 0 }, { path: 'options.threads' }],
  [REQUESTS, { signal: AbortSignal.abort() }, { code: 'aborted' }],
])('refusal %#', async (source, options, error) => {
  await expect(collect(priceBook(source, options))).rejects.toMatchObject(error);
});
