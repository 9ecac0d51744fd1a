import { type Command, Option } from 'commander';
import { columnList, possibleColumns } from '../book/words.js';
import type { BookFormat } from '../book/write.js';
import {
  addClusterFlags,
  addReadFlags,
  addRequestFlags,
  addRunFlags,
  type BookFlags,
  fileName,
  positiveNumber,
} from './flags.js';

const EXAMPLES = `
A book in CSV has a column for each field of a request:
  id,product,right,strike,maturity,fixings,spot,volatility,rate,correlation
  A-1,asian,call,100,1,12,100,20%,5%,
  B-2,basket,put,95,0.5,,100|90,20%|30%,5%,0.4

Examples:
  quasipath book trades.csv --output prices.csv
  quasipath book trades.xlsx --market market.csv --keep-columns counterparty -o prices.xlsx
  quasipath book trades.jsonl --json --tolerance 0.01%
  quasipath book trades.csv --valuation-date 2027-01-15 --date-order dmy`;

export function bookCommand(program: Command): void {
  const command = program
    .command('book')
    .summary('price a file of trades')
    .description(
      'Price each trade in a CSV, .xlsx, JSON or JSON Lines file, and write the results in the ' +
        'same order. A bad trade is reported with its line and does not stop the others.',
    )
    .argument('<file>', 'the book, or - for standard input', fileName)
    .option('--sheet <name>', "the workbook's sheet of trades")
    .option('--market <file>', 'one market for all trades, which name their underlyings', fileName)
    .option('--market-sheet <name>', "the market's sheet; without --market, in the book's workbook")
    .option(
      '--keep-columns <names>',
      'columns to carry through to the results: counterparty,desk',
      (names: string, earlier: string[] = []) => columnList([...earlier, names]),
    )
    .option('-o, --output <file>', 'write the results to a file')
    .addOption(
      new Option(
        '--format <name>',
        'by default as --output ends, or csv; table on a terminal',
      ).choices(['csv', 'jsonl', 'json', 'xlsx', 'table'] satisfies BookFormat[]),
    )
    .addOption(new Option('--json', 'the same as --format jsonl').conflicts('format'))
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: BookFlags) => {
      const { runBookCommand } = await import('./book-run.js');
      await runBookCommand(file, flags);
    });
  addRequestFlags(command);
  addRunFlags(command).option(
    '--concurrency <n>',
    'trades in flight (default: 32 a processor; 256 on a cluster)',
    positiveNumber,
  );
  addClusterFlags(command);
  addReadFlags(command).option(
    '--ignore-columns <names>',
    'columns that are no part of a request: desk,notes',
    (names: string, earlier: string[] = []) => [...earlier, ...possibleColumns([names])],
  );
}
