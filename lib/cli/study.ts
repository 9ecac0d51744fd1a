import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import type { Progress, StudyRequest, StudyResult } from '../index.js';
import { printableJson } from '../report/printable.js';
import { studyText } from '../report/study-text.js';
import { formatCount } from '../report/text.js';
import { interruptible, sayWarning } from './exit.js';
import {
  addReadFlags,
  addRunFlags,
  fileName,
  positiveNumber,
  type ReadFlags,
  type RunFlags,
  wholeNumber,
} from './flags.js';

const FORMATS = {
  table: studyText,
  json: printableJson,
  html: async (study: StudyResult) => (await import('../report.js')).studyHtml(study),
  svg: async (study: StudyResult) => (await import('../report.js')).studySvg(study),
};
type Format = keyof typeof FORMATS;
const ENDINGS: Record<string, Format> = {
  '.json': 'json',
  '.html': 'html',
  '.htm': 'html',
  '.svg': 'svg',
};
const OVERRIDES = ['points', 'runs', 'replicates', 'seed'] as const;

interface StudyFlags extends RunFlags, ReadFlags, Pick<StudyRequest, (typeof OVERRIDES)[number]> {
  output?: string;
  format?: Format;
  json?: boolean;
}

const EXAMPLES = `
A study is a trade and, if you like, the methods to compare:
  {
    "model": { "type": "black-scholes", "spot": 100, "volatility": 0.2,
               "rate": 0.05 },
    "product": { "type": "asian", "right": "call", "strike": 100,
                 "maturity": 1, "fixings": 256 },
    "methods": [{ "construction": "bridge" }, { "construction": "auto" }]
  }

Examples:
  quasipath study asian.json
  quasipath study asian.json --output report.html
  quasipath study asian.json --points 2^8,2^10,2^12 --runs 100 --json`;

async function run(file: string, flags: StudyFlags): Promise<void> {
  const [{ study }, { readRequest }, { checkOutput, writeOutput }, { openInput }, { ProgressBar }] =
    await Promise.all([
      import('../index.js'),
      import('../book/read.js'),
      import('./output.js'),
      import('./input.js'),
      import('./progress.js'),
    ]);
  const { backend, threads, output = '-' } = flags;
  const format =
    flags.format ?? (flags.json ? 'json' : (ENDINGS[extname(output).toLowerCase()] ?? 'table'));
  const given = await readRequest(openInput(file), { ...flags, onWarning: sayWarning });
  const overrides = OVERRIDES.flatMap((name) =>
    flags[name] === undefined ? [] : [[name, flags[name]]],
  );
  const request = { ...(given as StudyRequest), ...Object.fromEntries(overrides) };
  if (output !== '-') checkOutput('--output', output, file, 'study');

  const bar = new ProgressBar(flags.progress);
  const onProgress = ({ fraction, samples }: Progress): void =>
    bar.update({ fraction, detail: `${formatCount(samples)} samples` });
  const result = await interruptible((signal) =>
    study(request, { backend, threads, signal, onProgress }).finally(() => bar.stop()),
  );
  const content = await FORMATS[format](result);
  try {
    if (output !== '-') writeOutput(output, content);
  } finally {
    // The tables are shown even if the file fails, so that the run is not lost.
    process.stdout.write(output === '-' ? content : studyText(result));
  }
}

export function studyCommand(program: Command): void {
  const command = program
    .command('study')
    .summary("compare methods' convergence on one trade")
    .description(
      'Price one trade many times by each method, and report how the error falls with points and ' +
        'with time.',
    )
    .argument('<file>', 'the study, or - for standard input', fileName)
    .option('-o, --output <file>', 'write to a file, and show the tables too')
    .addOption(
      new Option('--format <name>', 'by default table, or as --output ends').choices(
        Object.keys(FORMATS),
      ),
    )
    .addOption(new Option('--json', 'the same as --format json').conflicts('format'))
    .optionsGroup('Overriding the study:')
    .option('--points <list>', 'points per replicate: 256,1024,2^12', (list: string) =>
      list.split(',').map((count) => positiveNumber(count.trim())),
    )
    .option('--runs <n>', 'independent prices at each size', positiveNumber)
    .option('--replicates <n>', 'randomizations in each price', positiveNumber)
    .option('--seed <n>', 'seed of the whole study', wholeNumber)
    .addHelpText('after', EXAMPLES)
    .action(run);
  addReadFlags(addRunFlags(command));
}
