import { expect, test } from 'vitest';
import { jsCore } from '../../lib/core/js/index.js';
import { runAsync } from '../../lib/core/run.js';
import { SLICE_MS } from '../../lib/core/turns.js';

test('64 computations take their slices in rotation, with a turn of the loop after each', async () => {
  let turn = 0;
  let ticker = setImmediate(function tick() {
    turn++;
    ticker = setImmediate(tick);
  });
  const steps = [];
  function* busy(id) {
    for (let step = 0; step < 2; step++) {
      steps.push({ id, turn });
      for (const end = performance.now() + 1.1 * SLICE_MS; performance.now() < end; );
      yield;
    }
  }
  const ids = Array.from({ length: 64 }, (_, id) => id);
  await Promise.all(ids.map((id) => runAsync(busy(id), jsCore, {})));
  clearImmediate(ticker);
  expect(new Set(steps.map(({ turn }) => turn)).size).toBe(steps.length);
  // The first had its first slice, and asked for a second, before the others began.
  expect(steps.map(({ id }) => id)).toEqual([0, ...ids, ...ids.slice(1)]);
});
