import { once } from 'node:events';
import { expect, test } from 'vitest';
import { samplePoints } from '../../lib/index.js';
import { quasipath, start } from './command.js';

const points = (line) => quasipath(['points', ...line.split(' ')]);
const numbers = (text) => text.trim().split(/[,\n]/).map(Number);

test('writes a header and one point to a row', async () => {
  expect(await points('--dimension 2 --count 4 --randomization none')).toEqual({
    code: 0,
    stdout: 'x1,x2\n0,0\n0.5,0.5\n0.75,0.25\n0.25,0.75\n',
    stderr: '',
  });
});

test.each([
  ['--sequence latin-hypercube --seed 7', { sequence: 'latin-hypercube', seed: 7 }],
  [
    '--sequence lattice --generating-vector 1,433461 --tent --skip 5 --normal',
    { sequence: 'lattice', generatingVector: [1, 433461], tent: true, skip: 5, normal: true },
  ],
])('with %s, the chunks join to the numbers of samplePoints', async (flags, request) => {
  const { stdout } = await points(`--dimension 100 --count 1500 --no-header ${flags}`);
  const expected = samplePoints({ ...request, dimension: 100, count: 1500 });
  expect(numbers(stdout).filter((x, i) => x === expected[i])).toHaveLength(expected.length);
});

test('streams more than would fit in memory, and stops when the reader does', async () => {
  const { child, finished } = start(['points', '--dimension', '1000', '--count', '2^32']);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await finished).toMatchObject({ code: 141, stderr: '' });
});

test('a refused request writes no row', async () => {
  const result = await points('--dimension 2 --count 4 --sequence lattice --randomization owen');
  expect(result).toMatchObject({ code: 1, stdout: '' });
  expect(result.stderr).toContain('one of shift, none');
});
