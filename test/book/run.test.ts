import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { runBook } from '../../lib/book/run.js';
import { invalid, QuasipathError } from '../../lib/errors.js';
import { collect } from './collect.js';

async function* trades(count, after = async () => {}) {
  for (let line = 1; line <= count; line++) yield { id: null, line, request: line };
  await after();
}
const never = () => new Promise(() => {});

test('yields in input order, with a bounded number in flight', async () => {
  let running = 0;
  let most = 0;
  const price = async (line) => {
    most = Math.max(most, ++running);
    await sleep((line * 7) % 5);
    running--;
    if (line === 4) throw invalid('product.strike', 'a number', 'x');
    return 10 * line;
  };
  const outcomes = await collect(runBook(trades(6), price, { concurrency: 3 }));
  expect(outcomes.map(({ result, error }) => result ?? error.path)).toEqual([
    10,
    20,
    30,
    'product.strike',
    50,
    60,
  ]);
  expect(most).toBe(3);
});

test('a slow consumer holds back the input', async () => {
  let priced = 0;
  const book = runBook(trades(1000), async () => priced++, { concurrency: 4 });
  await book.next();
  await sleep(20);
  expect(priced).toBeLessThanOrEqual(4);
});

test('a result comes while the input is stalled, and an abort ends the wait', async () => {
  const controller = new AbortController();
  const book = runBook(trades(1, never), async () => 'priced', { signal: controller.signal });
  expect((await book.next()).value.result).toBe('priced');
  const waiting = book.next();
  controller.abort();
  await expect(waiting).rejects.toMatchObject({ code: 'aborted' });
});

test('leaving the loop cancels the trades in flight', async () => {
  const signals = [];
  const price = (line, signal) => {
    signals.push(signal);
    return line === 1 ? sleep(5) : never();
  };
  for await (const _ of runBook(trades(3), price)) break;
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true]);
});

test('a fault in the file comes after the trades before it', async () => {
  const book = runBook(
    trades(2, () => Promise.reject(new Error('cut short'))),
    (line) => sleep(5, line),
  );
  expect([(await book.next()).value.result, (await book.next()).value.result]).toEqual([1, 2]);
  await expect(book.next()).rejects.toThrow('cut short');
});

test('a missing core ends the book instead of failing every trade', async () => {
  const price = () => Promise.reject(new QuasipathError('native-unavailable', '', 'no addon'));
  await expect(collect(runBook(trades(3), price))).rejects.toThrow('no addon');
});
