import type { Command } from 'commander';
import { printableJson } from '../report/printable.js';
import { formatResult } from '../report/text.js';
import { addPricingFlags, fileName, type PricingFlags } from './flags.js';

const EXAMPLES = `
A request:
  {
    "model": { "type": "black-scholes", "spot": 100, "volatility": 0.2,
               "rate": 0.05 },
    "product": { "type": "asian", "right": "call", "strike": 100,
                 "maturity": 1, "fixings": 256 }
  }

Examples:
  quasipath price asian.json
  quasipath price asian.json --tolerance 1e-4
  cat asian.json | quasipath price - --json`;

async function run(file: string, flags: PricingFlags): Promise<void> {
  const [{ computePrice }, { loadRequest }, { runWatched }] = await Promise.all([
    import('../pricing/price.js'),
    import('./input.js'),
    import('./running.js'),
  ]);
  const request = await loadRequest(file, flags);
  const result = await runWatched((backend) => computePrice(request, backend), flags);
  process.stdout.write(flags.json ? printableJson(result) : formatResult(result));
}

export function priceCommand(program: Command): void {
  const command = program
    .command('price')
    .summary('price one request')
    .description('Price the request in a JSON file, and print the result rounded to its error.')
    .argument('<file>', 'the request, or - for standard input', fileName)
    .option('--json', 'print the whole result as JSON, unrounded')
    .addHelpText('after', EXAMPLES)
    .action(run);
  addPricingFlags(command);
}
