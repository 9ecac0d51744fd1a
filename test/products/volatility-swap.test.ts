import { describe, expect, it } from 'vitest';
import { expectRefusal, expectWithinError, flat, simulate, worth } from './support.js';

describe('volatility swaps', () => {
  const swap = { type: 'volatility-swap', strike: 0.15, maturity: 2 };

  it.each([[4], [[0, 0.5, 1, 1.5, 2]]])(
    'have a chi-distributed volatility without drift, on fixings %j',
    (fixings) => {
      const meanOfChi4 = 0.75 * Math.sqrt(2 * Math.PI);
      const result = simulate({ model: { ...flat, rate: 0.02 }, product: { ...swap, fixings } });
      expectWithinError(result, Math.exp(-0.04) * ((0.2 * meanOfChi4) / 2 - 0.15));
    },
  );

  it('run on from the last past fixing', () => {
    const product = { ...swap, fixings: [0], pastFixings: [100, 102], annualization: 252 };
    expect(worth(flat, product)).toBeCloseTo(
      Math.exp(-0.1) * (Math.sqrt(252) * Math.log(1.02) - 0.15),
      12,
    );
  });

  it('need a return, and a way to annualize it', () => {
    expectRefusal(
      { model: flat, product: { ...swap, fixings: [0] } },
      'invalid-value',
      'product.fixings',
    );
    expectRefusal(
      { model: flat, product: { ...swap, fixings: 4, pastFixings: [99] } },
      'missing-field',
      'product.annualization',
    );
  });
});
