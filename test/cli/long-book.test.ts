// A book that outlasts its first moments is shared among worker threads.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { describe, expect, test } from 'vitest';
import { quasipath, start } from './command.js';

const HEADER = 'id,product,right,strike,maturity,fixings,spot,volatility,rate,points\n';
const row = (i, points = 128) =>
  `T${i},asian,call,${90 + (i % 20)},1,${12 + (i % 50)},100,${i % 7 ? 0.2 : -0.2},0.05,${points}\n`;
const rows = (count, points) => Array.from({ length: count }, (_, i) => row(i, points)).join('');
const announce = "process.on('worker',()=>console.error('worker'))";
const env = { NODE_OPTIONS: `--import=data:text/javascript,${announce}` };

describe.skipIf(availableParallelism() === 1)('on several threads', () => {
  test('a book has the same results and errors, in the same order, as on one', async () => {
    const book = HEADER + rows(500);
    const [shared, alone] = await Promise.all([
      quasipath(['book', '-'], book, env),
      quasipath(['book', '-', '--threads', '1'], book, env),
    ]);
    expect(shared.stderr).toMatch(/^worker$/m);
    expect(alone.stderr).not.toMatch(/^worker$/m);
    expect([shared.code, shared.stdout.split('\n').length]).toEqual([3, 502]);
    expect(shared.stdout).toBe(alone.stdout);
  });

  test.skipIf(process.platform === 'win32')('Ctrl-C stops a worker in a long trade', async () => {
    const { child, finished } = start(['book', '-'], env);
    let stderr = '';
    child.stderr.on('data', (chunk) => {
      stderr += chunk;
    });
    child.stdin.write(HEADER);
    while (!stderr.includes('worker')) {
      child.stdin.write(rows(20));
      await once(child.stdout, 'data');
    }
    child.stdin.write(rows(20, 2 ** 32));
    await new Promise((resolve) => setTimeout(resolve, 1500));
    child.kill('SIGINT');
    expect(await finished).toMatchObject({
      code: 130,
      stderr: expect.stringMatching(/interrupted\n$/),
    });
  });
});
