/** Short payoffs that are astronomically long when written out as trees. */
import { describe, expect, test } from 'vitest';
import { payoff, priceSync } from '../../lib/index.js';
import { stock, zScore } from '../pricing/requests.js';
import { bounded } from './harness.js';

const { add, less, max, min, multiply, select, spot, subtract } = payoff;

const STEPS = {
  differences: (a, b) => subtract(b, a),
  means: (a, b) => multiply(add(a, b), 0.5),
  extremes: (a, b, j) => (j % 2 ? max(a, b) : min(a, b)),
  'floored means': (a, b) => max(multiply(add(a, b), 0.5), 95),
  choices: (a, b) => select(less(b, 100), a, b),
};

describe.each(Object.keys(STEPS))('a recurrence of %s', (name) => {
  const product = payoff.record(() => {
    let [a, b] = [spot(0.5), spot(1)];
    for (let j = 0; j < 120; j++) [a, b] = [b, STEPS[name](a, b, j)];
    return [{ time: 1, amount: max(subtract(b, 90), 0) }];
  });
  const request = { model: stock(), product, greeks: ['delta', 'gamma'] };

  test('is planned quickly, and priced as by plain Monte Carlo', () => {
    const plain = priceSync({
      ...request,
      method: { sequence: 'random', construction: 'standard', points: 1024 },
    });
    expect(
      zScore(
        bounded(() => priceSync({ ...request, method: { points: 1024 } })),
        plain,
      ),
    ).toBeLessThan(4);
  });
});
