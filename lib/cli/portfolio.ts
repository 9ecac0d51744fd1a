import type { Command } from 'commander';
import { QuasipathError } from '../errors.js';
import { printableJson } from '../report/printable.js';
import { addPricingFlags, fileName, type PricingFlags } from './flags.js';

interface PortfolioFlags extends PricingFlags {
  /** True for standard output. */
  html?: string | true;
}

const EXAMPLES = `
A portfolio is one model, and trades on its assets:
  {
    "model": { "type": "black-scholes", "assets": ["OIL", "GAS"],
               "spot": [78, 3.1], "volatility": [0.3, 0.5],
               "correlation": 0.4, "rate": 0.04 },
    "trades": [{ "id": "a", "quantity": -500, "underlyings": ["GAS"],
                 "product": { "type": "asian", "right": "call", "strike": 3,
                              "maturity": 1, "fixings": 12 } }],
    "scenarios": [{ "name": "crash",
                    "shifts": { "model.spot": { "relative": -0.2 } } }]
  }

Examples:
  quasipath portfolio desk.json
  quasipath portfolio desk.json --greeks delta,vega --json
  quasipath portfolio desk.json --html risk.html`;

async function run(file: string, flags: PortfolioFlags): Promise<void> {
  const [engine, { parsePortfolio }, { readPortfolio }, { loadRequest }, { runWatched }, output] =
    await Promise.all([
      import('../portfolio/portfolio.js'),
      import('../portfolio/parse.js'),
      import('../book/read.js'),
      import('./input.js'),
      import('./running.js'),
      import('./output.js'),
    ]);
  const [{ portfolioText }, { withoutGrid, withReport }, { portfolioHtml }] = await Promise.all([
    import('../report/portfolio-text.js'),
    import('../report/heat-map.js'),
    import('../report/portfolio-html.js'),
  ]);
  const page = flags.html === true ? '-' : flags.html;
  if (page === '-' && flags.json) {
    const message = '--json and --html cannot share standard output; give --html a file';
    throw new QuasipathError('invalid-value', '', message);
  }
  const request = parsePortfolio(await loadRequest(file, flags, readPortfolio));
  if (page && page !== '-') output.checkOutput('--html', page, file, 'portfolio');
  const asked = page ? withReport(request) : request;
  const whole = await runWatched((backend) => engine.computePortfolio(asked, backend), flags);
  if (page === '-') {
    process.stdout.write(portfolioHtml(request, whole));
    return;
  }
  const result = withoutGrid(request, whole);
  try {
    if (page) output.writeOutput(page, portfolioHtml(request, whole));
  } finally {
    // The figures are shown even if the file fails, so that the run is not lost.
    process.stdout.write(flags.json ? printableJson(result) : portfolioText(request, result));
  }
}

export function portfolioCommand(program: Command): void {
  const command = program
    .command('portfolio')
    .summary('price positions against one model, with their risk')
    .description(
      'Price the portfolio in a JSON file: each trade, the total, its Greeks and its scenarios.',
    )
    .argument('<file>', 'the portfolio, or - for standard input', fileName)
    .option('--json', 'print the whole result as JSON, unrounded')
    .option('--html [file]', 'write a risk report there, or to standard output')
    .addHelpText('after', EXAMPLES)
    .action(run);
  addPricingFlags(command);
}
