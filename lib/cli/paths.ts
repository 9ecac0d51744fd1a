import { type Command, InvalidArgumentError, Option } from 'commander';
import type { PathsRequest } from '../paths/sample-paths.js';
import { interruptible, sayWarning } from './exit.js';
import { addRunFlags, positiveNumber, type RunFlags, wholeNumber } from './flags.js';
import { addSequenceFlags } from './points.js';

interface PathsFlags extends RunFlags {
  header: boolean;
  process?: string;
  meanReversion?: number;
  volatility?: number[];
  correlation?: number;
  times?: number[];
  steps?: number;
  maturity?: number;
  construction?: string;
  order?: string | number[];
  components?: number;
  weights?: number[];
}

type Fields = Record<string, unknown>;

const EXAMPLES = `
A file holds a request for samplePaths, and flags replace its fields. A matrix or
a gauss-markov process needs one.

Examples:
  quasipath paths --steps 12 --count 8
  quasipath paths --steps 360 --maturity 30 --count 2^16 --construction pca \\
    --process ornstein-uhlenbeck --mean-reversion 0.1 --volatility 0.01
  quasipath paths --times 0.5,1 --volatility 0.2,0.3 --correlation 0.4 --count 8
  quasipath paths request.json --count 1e6 > paths.csv`;

function decimal(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim())) return Number(text);
  throw new InvalidArgumentError(
    'Expected a number such as 0.25, with commas only between numbers.',
  );
}

function decimals(text: string): number[] {
  return text.split(',').map(decimal);
}

function order(text: string): string | number[] {
  return /^\d/.test(text) ? text.split(',').map(wholeNumber) : text;
}

/** `base` with the fields that are given laid over it. */
function overlay(base: unknown, fields: Fields): unknown {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  if (given.length === 0) return base;
  return { ...(Array.isArray(base) ? {} : (base as Fields)), ...Object.fromEntries(given) };
}

/** Builds a request from the file and the flags. `planPaths` validates it. */
function requestOf(file: Fields, flags: Omit<PathsFlags, keyof RunFlags | 'header'>): PathsRequest {
  const { process, meanReversion, volatility, correlation, times, steps, maturity, ...rest } =
    flags;
  const { construction, order, components, weights, ...sampling } = rest;
  const named = construction ?? file.construction;
  const details = (order ?? components ?? weights) !== undefined;
  const even = (steps ?? maturity) !== undefined;
  return overlay(file, {
    ...sampling,
    process: overlay(file.process ?? { type: 'brownian' }, {
      type: process,
      meanReversion,
      volatility,
      correlation,
    }),
    times: even ? { maturity: 1, ...(overlay(file.times, { steps, maturity }) as Fields) } : times,
    construction: details
      ? overlay(typeof named === 'object' ? named : { type: named ?? 'bridge' }, {
          order,
          components,
          weights,
        })
      : named,
  }) as PathsRequest;
}

async function readFields(file: string | undefined): Promise<Fields> {
  if (file === undefined) return {};
  const [{ readRequest }, { openInput }] = await Promise.all([
    import('../book/read.js'),
    import('./input.js'),
  ]);
  return (await readRequest(openInput(file), { onWarning: sayWarning })) as Fields;
}

function headerOf(dimension: number, steps: number): string[] {
  return Array.from({ length: dimension }, (_, row) => {
    const asset = dimension > steps ? `asset${Math.floor(row / steps) + 1}_` : '';
    return `${asset}t${(row % steps) + 1}`;
  });
}

async function run(file: string | undefined, flags: PathsFlags): Promise<void> {
  const [{ chooseCore }, { coreFor, runAsync }, { planPaths }, { streamCsv }] = await Promise.all([
    import('../core/native.js'),
    import('../core/run.js'),
    import('../paths/sample-paths.js'),
    import('./csv-stream.js'),
  ]);
  const { backend, threads, progress, header, ...fields } = flags;
  const request = requestOf(await readFields(file), fields);
  await interruptible(async (signal) => {
    const options = { backend, threads, signal };
    const core = coreFor(chooseCore, options);
    const { count, dimension, steps, take } = await runAsync(planPaths(request), core, options);
    await streamCsv(
      {
        header: header ? headerOf(dimension, steps) : undefined,
        rows: count,
        columns: dimension,
        take: async (from, to) => (await runAsync(take(from, to), core, options)).values,
      },
      progress,
    );
  });
}

export function pathsCommand(program: Command): void {
  const command = program
    .command('paths')
    .summary('write paths of a Gaussian process as CSV')
    .description('Write paths of a Gaussian process, one to a row of CSV.')
    .argument('[file]', 'a request in JSON, or - for standard input')
    .option('--count <n>', 'paths to write: 4096, 2^16', wholeNumber)
    .option('--no-header', 'leave out the row t1,t2,…')
    .optionsGroup('The process:')
    .option('--process <type>', 'brownian (the default) or ornstein-uhlenbeck')
    .option('--mean-reversion <rate>', 'of ornstein-uhlenbeck', decimal)
    .option('--volatility <list>', 'one for each asset (default: 1)', decimals)
    .option('--correlation <number>', 'between every pair of assets', decimal)
    .option('--steps <n>', 'equal steps to maturity', positiveNumber)
    .option('--maturity <years>', 'the last time (default: 1)', decimal)
    .addOption(
      new Option('--times <list>', 'any grid: 0.25,0.5,2')
        .argParser(decimals)
        .conflicts(['steps', 'maturity']),
    )
    .optionsGroup('The construction:')
    .option(
      '--construction <name>',
      'bridge (the default), standard, pca, partial-pca or subsequence',
    )
    .option('--order <order>', 'of a bridge: breadth-first, depth-first, or steps from 0', order)
    .option('--components <n>', 'of partial-pca or subsequence', positiveNumber)
    .option('--weights <list>', 'of pca or partial-pca, one for each time', decimals)
    .addHelpText('after', EXAMPLES)
    .action(run);
  addSequenceFlags(command);
  addRunFlags(command);
}
