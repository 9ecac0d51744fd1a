import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatEstimate, formatResult } from '../../lib/report/text.js';

const estimate = (value, error) => ({
  value,
  standardError: error / 2,
  interval: [value - error, value + error],
});

test.each([
  [5.78153127, 0.000213, '5.78153 ± 0.00021'],
  [5.78153127, 0.000996, '5.7815 ± 0.0010'],
  [1234567.8, 4321, '1234600 ± 4300'],
  [-0.00001, 0.25, '0.00 ± 0.25'],
  [-2.5, 0.012, '-2.500 ± 0.012'],
  [3.14159e-15, 2.7e-17, '3.142e-15 ± 2.7e-17'],
  [4.877057549928594, 0, '4.87705755 ± 0'],
])('%d ± %d is written %s', (value, error, text) => {
  expect(formatEstimate(estimate(value, error))).toBe(text);
});

test('rounding moves a value and its error by under a tenth of the error', () => {
  const digits = fc.double({ min: 1, max: 10, noNaN: true });
  fc.assert(
    fc.property(
      digits,
      digits,
      fc.integer({ min: -30, max: 30 }),
      fc.nat(10),
      (a, b, power, gap) => {
        const [value, error] = [a * 10 ** power, b * 10 ** (power - gap)];
        const shown = formatEstimate(estimate(value, error)).split(' ± ').map(Number);
        expect(Math.abs(shown[0] - value)).toBeLessThan(error / 10);
        expect(Math.abs(shown[1] - error)).toBeLessThan(error / 10);
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

const result = {
  ...estimate(5.78153127, 0.000213),
  samples: 1048576,
  confidence: 0.95,
  converged: true,
  method: {
    sequence: 'sobol',
    construction: { type: 'pca' },
    antithetic: true,
    preintegration: false,
  },
  warnings: [],
  backend: 'native',
  elapsedMs: 1234,
};

test('shows outputs, greeks, the method and warnings', () => {
  const text = formatResult({
    ...result,
    outputs: { 'A\x1b': estimate(99.12345, 0.011) },
    greeks: {
      delta: [estimate(0.51234, 0.0011), estimate(0.25, 0.011)],
      rho: [estimate(24.577, 0.11)],
    },
    warnings: [{ code: 'example', message: 'take care' }],
  });
  expect(text.split('\n')).toEqual([
    'Value           5.78153 ± 0.00021',
    '95% interval    5.78132 to 5.78174',
    'Standard error  0.00011',
    '',
    'A\\u001b         99.123 ± 0.011',
    '',
    'delta[0]        0.5123 ± 0.0011',
    'delta[1]        0.250 ± 0.011',
    'rho             24.58 ± 0.11',
    '',
    'Samples         1,048,576 in 1.23 s on the native core',
    'Method          sequence sobol, construction (type pca), antithetic',
    '',
    'Warning         take care',
    '',
  ]);
});

test('says so where there is no error bar', () => {
  const text = formatResult({ ...result, standardError: null, interval: null });
  expect(text).toMatch(/^Value +5.78153127 \(no error bar/);
});
