import { type Command, InvalidArgumentError, Option } from 'commander';
import { plain, readNumeral } from '../book/numbers.js';
import type { DateOrder, DateSystem, DecimalMark, Overrides } from '../book/types.js';
import type { BookFormat } from '../book/write.js';
import { parseAddress, type RedisAddress } from '../cluster/address.js';
import { BACKENDS, type Backend } from '../core/core.js';

export type RequestFlags = Overrides;

export interface CoreFlags {
  backend?: Backend;
  threads?: number;
}

export interface RunFlags extends CoreFlags {
  progress: boolean;
}

export interface ClusterFlags {
  redis?: RedisAddress;
  redisWait: number;
}

export interface ReadFlags {
  encoding?: string;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  dateSystem?: DateSystem;
}

export interface BookFlags extends RequestFlags, RunFlags, ClusterFlags, ReadFlags {
  output?: string;
  format?: BookFormat;
  json?: boolean;
  concurrency?: number;
  ignoreColumns?: string[];
  keepColumns?: string[];
  sheet?: string;
  market?: string;
  marketSheet?: string;
}

/** Takes 65536, 1e6 and 2^16. */
export function wholeNumber(text: string): number {
  const power = /^2\^(\d+)$/.exec(text);
  const value = power
    ? 2 ** Number(power[1])
    : /^\d[\d.e]*$/i.test(text)
      ? Number(text)
      : Number.NaN;
  if (Number.isSafeInteger(value)) return value;
  throw new InvalidArgumentError('Expected a whole number, such as 4096, 1e6 or 2^16.');
}

export function positiveNumber(text: string): number {
  const value = wholeNumber(text);
  if (value === 0) throw new InvalidArgumentError('Expected at least 1.');
  return value;
}

/** Stays text, since whether it ends in % is part of its meaning. */
function fraction(text: string): string {
  if ((readNumeral(plain(text), 'point')?.value ?? 0) > 0) return text;
  throw new InvalidArgumentError('Expected a positive number or percentage.');
}

export function addRequestFlags(command: Command): Command {
  return command
    .optionsGroup('Overriding the request:')
    .addOption(
      new Option('--points <n>', 'points per replicate: 4096, 2^16')
        .argParser(positiveNumber)
        .conflicts('tolerance'),
    )
    .option(
      '--tolerance <width>',
      'half-width to reach: 1e-4 is absolute, 0.01% is relative',
      fraction,
    )
    .option('--max-samples <n>', 'budget for reaching the tolerance', positiveNumber)
    .option('--replicates <n>', 'independent randomizations', positiveNumber)
    .option('--confidence <level>', 'level of the interval: 0.99, 99%', fraction)
    .option('--seed <n>', 'seed of the randomization', wholeNumber)
    .option('--sequence <name>', 'such as sobol or random')
    .option('--randomization <name>', 'such as owen, digital-shift or none')
    .option('--construction <name>', 'such as auto, standard, bridge or pca')
    .option('--greeks <names>', 'any of delta,gamma,vega,rho,theta,crossGamma')
    .option('--sensitivities <paths>', 'such as model.rate,model.correlation; model for all')
    .option('--valuation-date <date>', 'the date from which other dates count');
}

export function addCoreFlags(command: Command): Command {
  return command
    .optionsGroup('Running:')
    .addOption(new Option('--backend <core>', 'insist on one core').choices(BACKENDS))
    .option('--threads <n>', 'threads of the native core (default: all)', positiveNumber);
}

export function addRunFlags(command: Command): Command {
  return addCoreFlags(command).option('--no-progress', 'show no progress bar on a terminal');
}

export function redisOption(command: Command, purpose: string): Option {
  return new Option('--redis <url>', `${purpose}: redis://host:6379`).argParser((url) => {
    try {
      return parseAddress(url, process.env.QUASIPATH_REDIS_PASSWORD);
    } catch (error) {
      // An InvalidArgumentError would repeat the URL, password and all.
      return command.error(`error: ${(error as Error).message}`);
    }
  });
}

/**
 * Refuses a Redis URL given in place of a file. "No such file" would print its password, whereas
 * credentials are hidden in errors that go through Commander.
 */
export function fileName(text: string): string {
  if (!/^rediss?:\/\//i.test(text)) return text;
  throw new InvalidArgumentError('Expected a file; the URL belongs after --redis.');
}

const MOST_WAIT_SECONDS = 86_400;

export function upTo(most: number, read: (text: string) => number): (text: string) => number {
  return (text) => {
    const value = read(text);
    if (value > most) throw new InvalidArgumentError(`Expected at most ${most}.`);
    return value;
  };
}

const seconds = upTo(MOST_WAIT_SECONDS, positiveNumber);

export function addClusterFlags(command: Command): Command {
  return command
    .optionsGroup('On a cluster:')
    .addOption(redisOption(command, 'use the workers there'))
    .option('--redis-wait <s>', 'seconds to go without Redis or a worker', seconds, 10);
}

function dateSystem(text: string): DateSystem {
  const year = Number(text);
  if (year === 1900 || year === 1904) return year;
  throw new InvalidArgumentError('Expected 1900 or 1904.');
}

export function addReadFlags(command: Command): Command {
  return command
    .optionsGroup('Where the file is ambiguous:')
    .option('--encoding <name>', 'its code page: windows-1251, shift_jis')
    .addOption(new Option('--decimal <mark>', 'how to read 1,234').choices(['point', 'comma']))
    .addOption(
      new Option('--date-order <order>', 'how to read 03/04/2027').choices(['dmy', 'mdy', 'ymd']),
    )
    .option('--date-system <year>', 'how to read the date 46556: 1900 (usual) or 1904', dateSystem);
}

/** Those of a command that prices what is in one JSON file. */
export interface PricingFlags extends RequestFlags, RunFlags, ClusterFlags, ReadFlags {
  json?: boolean;
}

export function addPricingFlags(command: Command): Command {
  return addReadFlags(addClusterFlags(addRunFlags(addRequestFlags(command))));
}
