import type { Command } from 'commander';
import type { RedisAddress } from '../cluster/address.js';
import { say } from './exit.js';
import { addCoreFlags, type CoreFlags, redisOption } from './flags.js';

interface WorkerFlags extends CoreFlags {
  redis: RedisAddress;
}

const EXAMPLES = `
Examples:
  quasipath worker --redis redis://127.0.0.1:6379
  quasipath price asian.json --redis redis://127.0.0.1:6379
  quasipath book trades.csv --redis redis://127.0.0.1:6379

QUASIPATH_REDIS_PASSWORD keeps the password off the command line.`;

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'];

async function run({ redis: address, backend, threads }: WorkerFlags): Promise<void> {
  const { runWorker } = await import('../cluster/worker.js');
  const controller = new AbortController();
  const stop = (): void => {
    // A second signal ends the process at once.
    for (const name of STOP_SIGNALS) process.off(name, stop);
    controller.abort();
  };
  for (const name of STOP_SIGNALS) process.on(name, stop);
  await runWorker({ address, backend, threads, signal: controller.signal, log: say });
  // Exits explicitly: if Redis is down, BullMQ keeps the process alive while it waits to reconnect.
  process.exit();
}

export function workerCommand(program: Command): void {
  const command = program
    .command('worker')
    .summary('compute for callers that use --redis')
    .description(
      'Take work from Redis for the commands that are given --redis. On Ctrl-C or SIGTERM, ' +
        'finish the jobs in hand and leave.',
    )
    .addHelpText('after', EXAMPLES)
    .action(run);
  command.addOption(redisOption(command, 'where to find work').makeOptionMandatory());
  addCoreFlags(command);
}
