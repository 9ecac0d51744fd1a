import { fileBytes } from '../book/file.js';
import { Override } from '../book/override.js';
import { readRequest } from '../book/read.js';
import type { ByteSource } from '../book/types.js';
import type { PriceRequest } from '../index.js';
import { sayWarning } from './exit.js';
import type { ReadFlags, RequestFlags } from './flags.js';

export function openInput(file: string): ByteSource {
  return file === '-' ? process.stdin : fileBytes(file);
}

/** The request in a file, or on standard input for `-`, with the flags laid over it. */
export async function loadRequest(
  file: string,
  flags: RequestFlags & ReadFlags,
  read = readRequest,
): Promise<PriceRequest> {
  const override = new Override(flags);
  return override.apply(await read(openInput(file), { ...flags, onWarning: sayWarning }));
}
