import { expect, test } from 'vitest';
import { fitLine, pricedAtPaths, replicateError } from '../../bench/reproduce/measure.mjs';
import { Sheet } from '../../bench/reproduce/sheet.mjs';
import { TINY } from '../../bench/workloads.mjs';

const cause = { text: 'A reason.', upTo: 3 };

test.each([
  ["1.5 times the paper's error", 0, (sheet) => sheet.error('x', 3, 2)],
  ['more, with no cause', 1, (sheet) => sheet.error('x', 3.1, 2)],
  ['more, with a cause', 0, (sheet) => sheet.error('x', 3.1, 2, cause)],
  ['more than the cause explains', 1, (sheet) => sheet.error('x', 7, 2, cause)],
  ['an error that is NaN', 1, (sheet) => sheet.error('x', Number.NaN, 2, cause)],
  ["an auto behind the paper's best", 1, (sheet) => sheet.auto('x', 2.1, 2)],
  ['a finding that fails', 1, (sheet) => sheet.claims('x', [['a beats b', 1.1, 1]])],
])('%s raises %i flags', (_, flags, judge) => {
  const sheet = new Sheet(() => {});
  judge(sheet);
  expect(sheet.flags).toHaveLength(flags);
});

test('a cause is printed under its table', () => {
  const printed = [];
  const sheet = new Sheet((text) => printed.push(text));
  sheet.table('T', ['ratio'], [[sheet.error('x', 4, 2, cause)]]);
  expect(printed[0]).toContain('| 2.00 (note 1) |\n\n1. A reason.');
});

test("a paper's measures follow from a result", async () => {
  // Replicates of 1, 2 and 6 have the mean 3 and the standard error √(7/3).
  const result = { value: 3, standardError: Math.sqrt(7 / 3), method: { replicates: 3 } };
  expect(replicateError(result, 1)).toBeCloseTo(Math.sqrt(26 / 3), 12);
  expect(fitLine([1, 4, 16], [8, 4, 2]).at(64)).toBeCloseTo(1, 12);
  const { samples } = await pricedAtPaths(TINY, { antithetic: true, replicates: 2 }, 64);
  expect(samples).toBe(128);
});
