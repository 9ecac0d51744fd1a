import { once } from 'node:events';
import { expect, it } from 'vitest';
import { samplePaths } from '../paths/toolkit.js';
import { quasipath, start } from './command.js';

const paths = (flags: string, input = '') => quasipath(['paths', ...flags.split(' ')], input);
const numbers = (rows: string[]) =>
  Float64Array.from(
    rows.flatMap((row) => row.split(',')),
    Number,
  );

it.concurrent('writes the paths of samplePaths to the last bit, over several chunks', async () => {
  const { code, stdout } = await paths(
    '--process ornstein-uhlenbeck --mean-reversion -0.1 --volatility 0.2,.3 --correlation -0.4 --steps 50 --maturity 3 --construction partial-pca --components 3 --count 700 --skip 9 --seed 5 --sequence lattice --tent',
  );
  const [header, ...rows] = stdout.trimEnd().split('\n');
  expect(code).toBe(0);
  expect(header).toMatch(/^asset1_t1,asset1_t2,.*,asset1_t50,asset2_t1,.*,asset2_t50$/);
  expect(rows).toHaveLength(700);
  const expected = samplePaths({
    process: {
      type: 'ornstein-uhlenbeck',
      meanReversion: -0.1,
      volatility: [0.2, 0.3],
      correlation: -0.4,
    },
    times: { steps: 50, maturity: 3 },
    construction: { type: 'partial-pca', components: 3 },
    count: 700,
    skip: 9,
    seed: 5,
    sequence: 'lattice',
    tent: true,
  });
  expect(numbers(rows).every((value, at) => value === expected[at])).toBe(true);
});

it.concurrent('reads a request, and lays flags over it', async () => {
  const process = {
    type: 'covariance',
    matrix: [
      [2, 1],
      [1, 3],
    ] as number[][],
  } as const;
  const request = JSON.stringify({ process, construction: 'bridge', count: 99, seed: 2 });
  const { stdout } = await paths('- --count 3 --order 0,1 --no-header', request);
  const expected = samplePaths({ process, construction: 'standard', count: 3, seed: 2 });
  expect(numbers(stdout.trimEnd().split('\n'))).toEqual(expected);
});

it.concurrent.each([
  ['--steps 4', 1, 'count'],
  ['--count 4', 1, 'times'],
  ['--count 4 --steps 4 --mean-reversion 1', 1, 'process.meanReversion'],
  ['--count 4 --steps 4 --components 2', 1, 'construction.components'],
  ['--count 4 --times 1,,2', 2, '--times'],
  ['--count 4 --times 1 --steps 2', 2, '--steps'],
])('refuses %s', async (flags, code, field) => {
  expect(await paths(flags)).toEqual({ code, stdout: '', stderr: expect.stringContaining(field) });
});

it.concurrent('streams, and stops quietly when its reader leaves', async () => {
  const { child, finished } = start(['paths', '--steps', '3', '--count', '2^32']);
  const [first] = await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(String(first)).toMatch(/^t1,t2,t3\n/);
  expect(await finished).toMatchObject({ code: 141, stderr: '' });
});
