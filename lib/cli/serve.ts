import { type Command, InvalidArgumentError, Option } from 'commander';
import { BACKENDS } from '../core/core.js';
import { LIMITS } from '../limits.js';
import { addClusterFlags, positiveNumber, upTo, wholeNumber } from './flags.js';

const EXAMPLES = `
Routes:
  POST /price, POST /book, POST /portfolio
  POST /calibrate, POST /implied-volatility
  GET /health, GET /metrics, GET /openapi.json

Examples:
  quasipath serve
  curl --data-binary @asian.json http://127.0.0.1:8080/price
  QUASIPATH_TOKEN=secret quasipath serve --host 0.0.0.0 --deadline 10`;

const MOST = { port: 65_535, workers: 64, bytes: 2 ** 30, seconds: 1e6 };

const bytes = upTo(MOST.bytes, (text) => {
  const [, count, unit = ''] = /^(\d+) ?([kmg])?(?:i?b)?$/i.exec(text) ?? [];
  if (Number(count) > 0)
    return Number(count) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase());
  throw new InvalidArgumentError('Expected a size, such as 65536, 512k or 8M.');
});

const seconds = upTo(MOST.seconds, (text) => {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Expected a positive number of seconds, such as 30 or 0.5.');
});

function address(text: string): string {
  // Node takes an empty host, as from a variable that is not set, for every interface.
  if (text.trim() === '') throw new InvalidArgumentError('Expected an address, such as 0.0.0.0.');
  return text;
}

async function run(flags: object): Promise<void> {
  const [{ startServer }, { DEFAULTS }] = await Promise.all([
    import('../server/server.js'),
    import('../server/settings.js'),
  ]);
  const server = await startServer({ ...DEFAULTS, ...flags });
  // The server keeps running if standard error is closed.
  process.stderr.on('error', () => {});
  await new Promise<void>((stop) => {
    let signals = 0;
    const onSignal = (): void => (signals++ === 0 ? stop() : server.cancelAll());
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
    process.stdout.write(`listening on ${server.url}\n`);
  });
  await server.drain();
}

export function serveCommand(program: Command): void {
  const command = program
    .command('serve')
    .summary('price over HTTP')
    .description(
      'Price requests, books and portfolios over HTTP. SIGTERM or Ctrl-C stops the server once it has ' +
        'answered the requests in hand; a second one cancels them.',
    )
    .option('--host <address>', 'where to listen (default: 127.0.0.1)', address)
    .option('--port <n>', '0 for any free one (default: 8080)', upTo(MOST.port, wholeNumber))
    .addOption(new Option('--token <text>', 'require this bearer token').env('QUASIPATH_TOKEN'))
    .option('--log-requests', 'log every request, and not only faults')
    .optionsGroup('Limits:')
    .option('--max-body <size>', 'of a request (default: 1M)', bytes)
    .option('--max-book-body <size>', 'of a book or portfolio (default: 32M)', bytes)
    .option('--max-work <seconds>', 'estimated for a trade on one thread (default: 30)', seconds)
    .option(
      '--max-book-work <seconds>',
      'estimated for a book or portfolio (default: 1800)',
      seconds,
    )
    .option('--deadline <seconds>', 'for a request (default: 60)', seconds)
    .option('--book-deadline <seconds>', 'for a book or portfolio (default: 1800)', seconds)
    .option('--concurrency <n>', 'large requests that run at once (default: 8)', positiveNumber)
    .option('--queue <n>', 'small, and large, requests that wait (default: 256)', wholeNumber)
    .optionsGroup('Running:')
    .addOption(new Option('--backend <core>', 'insist on one core').choices(BACKENDS))
    .option(
      '--threads <n>',
      'threads of the native core for a trade (default: all)',
      upTo(LIMITS.threads, positiveNumber),
    )
    .option(
      '--workers <n>',
      'planning threads for small, and for large, requests (default: half the processors, up to 4)',
      upTo(MOST.workers, positiveNumber),
    )
    .addHelpText('after', EXAMPLES)
    .action(run);
  addClusterFlags(command);
}
