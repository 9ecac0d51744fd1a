import type { Command } from 'commander';
import type { Estimate, Progress } from '../index.js';
import { printable } from '../report/printable.js';
import { formatCount, formatEstimate, formatResult } from '../report/text.js';
import { interruptible, say } from './exit.js';
import {
  addClusterFlags,
  addReadFlags,
  addRequestFlags,
  addRunFlags,
  type ClusterFlags,
  fileName,
  type ReadFlags,
  type RequestFlags,
  type RunFlags,
} from './flags.js';

interface PriceFlags extends RequestFlags, RunFlags, ClusterFlags, ReadFlags {
  json?: boolean;
}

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

function describeProgress({ samples, estimate }: Progress): string {
  const count = `${formatCount(samples)} samples`;
  return estimate ? `${formatEstimate(estimate)}  ${count}` : count;
}

async function run(file: string, flags: PriceFlags): Promise<void> {
  const [{ price }, { loadRequest }, { ProgressBar }] = await Promise.all([
    import('../index.js'),
    import('./input.js'),
    import('./progress.js'),
  ]);
  const request = await loadRequest(file, flags);
  const bar = new ProgressBar(flags.progress);
  let latest: Estimate | undefined;
  const onProgress = (progress: Progress): void => {
    latest = progress.estimate ?? latest;
    bar.update({ fraction: progress.fraction, detail: describeProgress(progress) });
  };
  const { backend, threads, redis: address, redisWait: waitSeconds } = flags;
  const tell = (message: string): void => {
    bar.erase();
    say(message);
  };
  const result = await interruptible(async (signal) => {
    try {
      if (!address) return await price(request, { backend, threads, signal, onProgress });
      const { withCluster } = await import('../cluster/caller.js');
      const options = { address, waitSeconds, backend, threads, signal, tell };
      return await withCluster(options, (cluster) => cluster.priceSplit(request, onProgress));
    } finally {
      bar.stop();
      if (signal.aborted && latest) say(`so far: ${formatEstimate(latest)}`);
    }
  });
  const lines = flags.json ? JSON.stringify(result, null, 2).split('\n') : undefined;
  process.stdout.write(lines ? `${lines.map(printable).join('\n')}\n` : formatResult(result));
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
  for (const addFlags of [addRequestFlags, addRunFlags, addClusterFlags, addReadFlags]) {
    addFlags(command);
  }
}
