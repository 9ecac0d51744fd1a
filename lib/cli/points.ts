import { type Command, InvalidArgumentError } from 'commander';
import type { PointsRequest } from '../sequences/sample-points.js';
import { interruptible } from './exit.js';
import { addRunFlags, positiveNumber, type RunFlags, wholeNumber } from './flags.js';

interface PointsFlags extends PointsRequest, RunFlags {
  header: boolean;
}

const EXAMPLES = `
Examples:
  quasipath points --dimension 2 --count 8 --randomization none
  quasipath points --dimension 64 --count 2^20 --normal > normals.csv
  quasipath points --dimension 5 --count 100 --sequence latin-hypercube`;

function wholeNumbers(text: string): number[] {
  if (/^\d+(,\d+)*$/.test(text)) return text.split(',').map(Number);
  throw new InvalidArgumentError('Expected whole numbers between commas, such as 1,433461,315689.');
}

async function run(flags: PointsFlags): Promise<void> {
  const [{ chooseCore }, { coreFor, runAsync }, { performPoints, planPoints }, { streamCsv }] =
    await Promise.all([
      import('../core/native.js'),
      import('../core/run.js'),
      import('../sequences/sample-points.js'),
      import('./csv-stream.js'),
    ]);
  const { backend, threads, progress, header, ...request } = flags;
  await interruptible(async (signal) => {
    const options = { backend, threads, signal };
    const core = coreFor(chooseCore, options);
    const work = await runAsync(planPoints(request), core, options);
    const columns = work.sequence.dimension;
    await streamCsv(
      {
        header: header ? Array.from({ length: columns }, (_, j) => `x${j + 1}`) : undefined,
        rows: work.count,
        columns,
        take: (from, to) =>
          runAsync(
            performPoints({ ...work, first: work.first + from, count: to - from }),
            core,
            options,
          ),
      },
      progress,
    );
  });
}

/** The flags that choose the points, for this command and for `paths`. */
export function addSequenceFlags(command: Command): void {
  command
    .optionsGroup('The points:')
    .option('--skip <n>', 'index of the first point', wholeNumber)
    .option(
      '--sequence <name>',
      'sobol (the default), lattice, faure, generalized-faure, halton, latin-hypercube or random',
    )
    .option(
      '--randomization <name>',
      'such as owen, linear, shift or none (default: the best for the sequence)',
    )
    .option('--seed <n>', 'seed of the randomization', wholeNumber)
    .option('--supercube <n>', 'dimensions in a group of a Latin supercube', positiveNumber)
    .option('--total <n>', 'size of a Latin design that is written in pieces', positiveNumber)
    .option('--generating-vector <list>', "a lattice's components", wholeNumbers)
    .option('--tent', 'fold a lattice by the tent transform');
}

export function pointsCommand(program: Command): void {
  const command = program
    .command('points')
    .summary('write points of a sequence as CSV')
    .description('Write points of the unit cube, or their normal quantiles, one to a row of CSV.')
    .requiredOption('--dimension <n>', 'coordinates of a point', positiveNumber)
    .requiredOption('--count <n>', 'points to write: 4096, 2^16', wholeNumber)
    .option('--normal', 'write standard normal quantiles')
    .option('--no-header', 'leave out the row x1,x2,…')
    .addHelpText('after', EXAMPLES)
    .action(run);
  addSequenceFlags(command);
  addRunFlags(command);
}
