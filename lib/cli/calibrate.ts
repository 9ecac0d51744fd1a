import { type Command, Option } from 'commander';
import type { CalibrationRequest, CalibrationResult } from '../index.js';
import { calibrationText } from '../report/calibration-text.js';
import { printableJson } from '../report/printable.js';
import { interruptible, sayWarning } from './exit.js';
import { addReadFlags, fileName, type ReadFlags } from './flags.js';
import { checkOutput, writeOutput } from './output.js';

interface CalibrateFlags extends ReadFlags {
  type?: CalibrationRequest['type'];
  json?: boolean;
  html?: string | true;
}

const EXAMPLES = `
A calibration:
  {
    "type": "heston",
    "market": {
      "type": "local-volatility", "spot": 100, "rate": 0.03,
      "impliedVolatility": {
        "times": [0.5, 1], "strikes": [90, 100, 110],
        "values": [[0.24, 0.2, 0.175], [0.23, 0.2, null]]
      }
    }
  }
A request for a price serves too: its model is taken as the market.

Examples:
  quasipath calibrate market.json
  quasipath calibrate market.json --type local-volatility --json
  quasipath calibrate market.json --html fit.html`;

async function load(file: string, flags: CalibrateFlags): Promise<CalibrationRequest> {
  const [{ readRequest, shapeOf }, { calibrationSchema }, { either, object }, { openInput }] =
    await Promise.all([
      import('../book/read.js'),
      import('../pricing/calibrate.js'),
      import('../schema.js'),
      import('./input.js'),
    ]);
  const { type: _, ...fields } = calibrationSchema.shape;
  const options = { ...flags, onWarning: sayWarning };
  const untyped = object({ ...fields, model: fields.market });
  const shape = shapeOf(either('an object', [calibrationSchema, untyped]));
  const given = (await readRequest(openInput(file), options, shape)) as Record<string, unknown>;
  const { type = 'local-volatility', model, market, valuationDate } = given;
  const request = model && !market ? { type, market: model, valuationDate } : given;
  return (flags.type ? { ...request, type: flags.type } : request) as CalibrationRequest;
}

async function pageOf(request: CalibrationRequest, result: CalibrationResult): Promise<string> {
  return (await import('../report/calibration-html.js')).calibrationHtml(request, result);
}

async function run(file: string, flags: CalibrateFlags): Promise<void> {
  const { calibrate } = await import('../index.js');
  const request = await load(file, flags);
  const page = flags.html === true ? '-' : flags.html;
  if (page !== undefined && page !== '-') checkOutput('--html', page, file, 'request');
  const result = await interruptible((signal) => calibrate(request, { signal }));
  if (page === '-') {
    process.stdout.write(await pageOf(request, result));
    return;
  }
  process.stdout.write(flags.json ? printableJson(result) : calibrationText(request, result));
  if (page !== undefined) writeOutput(page, await pageOf(request, result));
}

export function calibrateCommand(program: Command): void {
  const command = program
    .command('calibrate')
    .summary('fit a model to implied volatilities')
    .description(
      "Fit Heston's model or a local volatility to a market's quotes, and show the misses.",
    )
    .argument('<file>', 'the calibration, or - for standard input', fileName)
    .addOption(
      new Option('--type <model>', "in place of the file's").choices([
        'heston',
        'local-volatility',
      ]),
    )
    .option('--json', 'print the whole result as JSON, with the model')
    .option('--html [file]', 'plot quotes against the fit, to a file or stdout')
    .addHelpText('after', EXAMPLES)
    .action(run);
  addReadFlags(command);
}
