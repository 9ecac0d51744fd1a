import { type Command, InvalidArgumentError } from 'commander';
import { RANDOMIZATIONS, SEQUENCES } from '../core/sequence-plan.js';
import type { PointsRequest } from '../sequences/sample-points.js';
import { interruptible } from './exit.js';
import { addRunFlags, positiveNumber, type RunFlags, wholeNumber } from './flags.js';

interface PointsFlags extends PointsRequest, RunFlags {
  header: boolean;
}

/** The numbers that are computed and written at a time. */
const CHUNK_VALUES = 2 ** 16;
/** The native core computes whole blocks of points, however few are wanted. */
const LEAST_CHUNK = 32;

const EXAMPLES = `
Examples:
  quasipath points --dimension 2 --count 8 --randomization none
  quasipath points --dimension 64 --count 2^20 --normal > normals.csv
  quasipath points --dimension 5 --count 100 --sequence latin-hypercube`;

function wholeNumbers(text: string): number[] {
  if (/^\d+(,\d+)*$/.test(text)) return text.split(',').map(Number);
  throw new InvalidArgumentError('Expected whole numbers between commas, such as 1,433461,315689.');
}

function write(text: string): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(text, resolve));
}

function csvRows(values: Float64Array, dimension: number): string {
  let text = '';
  for (let at = 0; at < values.length; at += dimension) {
    text += `${values.subarray(at, at + dimension).join()}\n`;
  }
  return text;
}

async function run(flags: PointsFlags): Promise<void> {
  const [{ chooseCore }, { coreFor, runAsync }, { performPoints, planPoints }, { ProgressBar }] =
    await Promise.all([
      import('../core/native.js'),
      import('../core/run.js'),
      import('../sequences/sample-points.js'),
      import('./progress.js'),
    ]);
  const { backend, threads, progress, header, ...request } = flags;
  // On one terminal, a bar would be drawn over the rows.
  const bar = new ProgressBar(progress && !process.stdout.isTTY);
  await interruptible(async (signal) => {
    const options = { backend, threads, signal };
    const core = coreFor(chooseCore, options);
    const work = await runAsync(planPoints(request), core, options);
    const { dimension } = work.sequence;
    const chunk = LEAST_CHUNK * Math.ceil(CHUNK_VALUES / dimension / LEAST_CHUNK);
    if (header) await write(`${Array.from({ length: dimension }, (_, j) => `x${j + 1}`).join()}\n`);
    try {
      for (let done = 0; done < work.count; done += chunk) {
        const part = { first: work.first + done, count: Math.min(chunk, work.count - done) };
        const values = await runAsync(performPoints({ ...work, ...part }), core, options);
        await write(csvRows(values, dimension));
        bar.update({ fraction: (done + part.count) / work.count, detail: 'writing points' });
      }
    } finally {
      bar.stop();
    }
  });
}

export function pointsCommand(program: Command): void {
  const command = program
    .command('points')
    .summary('write points of a sequence as CSV')
    .description('Write points of the unit cube, or their normal quantiles, one to a row of CSV.')
    .requiredOption('--dimension <n>', 'coordinates of a point', positiveNumber)
    .requiredOption('--count <n>', 'points to write: 4096, 2^16', wholeNumber)
    .option('--skip <n>', 'index of the first point', wholeNumber)
    .option('--sequence <name>', SEQUENCES.join(', '))
    .option('--randomization <name>', RANDOMIZATIONS.join(', '))
    .option('--seed <n>', 'seed of the randomization', wholeNumber)
    .option('--supercube <n>', 'dimensions in a group of a Latin supercube', positiveNumber)
    .option('--total <n>', 'size of a Latin design that is written in pieces', positiveNumber)
    .option('--generating-vector <list>', "a lattice's components", wholeNumbers)
    .option('--tent', 'fold a lattice by the tent transform')
    .option('--normal', 'write standard normal quantiles')
    .option('--no-header', 'leave out the row x1,x2,…')
    .addHelpText('after', EXAMPLES)
    .action(run);
  addRunFlags(command);
}
