import { CommanderError } from 'commander';
import { type ErrorCode, QuasipathError, type Warning } from '../errors.js';
import { printable } from '../report/printable.js';

export const EXIT = {
  refused: 1,
  usage: 2,
  someTradesFailed: 3,
  unavailable: 4,
  internal: 70,
  interrupted: 130,
  brokenPipe: 141,
} as const;

export const EXIT_CODES_HELP = `
Exit codes:
  0    done, perhaps with warnings
  1    the request or a file was refused
  2    the command line is wrong
  3    some trades of a book failed; the others were priced
  4    the native core or a service is unavailable
  70   a fault in Quasipath
  130  interrupted`;

const EXIT_OF: Partial<Record<ErrorCode, number>> = {
  aborted: EXIT.interrupted,
  'native-unavailable': EXIT.unavailable,
  unavailable: EXIT.unavailable,
  internal: EXIT.internal,
};

/** One line for the person at the terminal. Standard output carries only results. */
export function say(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export const sayWarning = ({ message }: Warning): void => say(`warning: ${message}`);

/** Tells the user what went wrong, and returns the exit code for it. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  if (error instanceof QuasipathError) {
    say(error.code === 'aborted' ? 'interrupted' : `error: ${error.message}`);
    return EXIT_OF[error.code] ?? EXIT.refused;
  }
  if (error instanceof Error && 'syscall' in error) {
    say(`error: ${error.message}`);
    return EXIT.refused;
  }
  console.error(error);
  return EXIT.internal;
}

/** Runs work that the first Ctrl-C aborts. A second one ends the process at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort();
  process.once('SIGINT', interrupt);
  try {
    return await work(controller.signal);
  } finally {
    process.off('SIGINT', interrupt);
  }
}
