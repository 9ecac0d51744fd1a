import { Buffer, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { invalid, quote } from '../errors.js';
import { fileError, warn } from './faults.js';
import type { ByteSource, ReadOptions } from './types.js';

/** Turns the next bytes into text; called with none at the end of the file. */
type Decoder = (bytes?: Buffer) => string;

const SIGNATURE_BYTES = 4;
const PIECE_BYTES = 2 ** 16;

const NOT_TEXT: [RegExp, string][] = [
  [/^504b0304/, 'a workbook or an archive; a sheet of trades is for `quasipath book`'],
  [/^d0cf11e0/, 'an .xls workbook, or has a password; save it as .xlsx with none, or as CSV'],
  [/^1f8b/, 'compressed with gzip; unpack it first'],
  [/^(fffe0000|0000feff)/, 'in UTF-32; save it as UTF-8'],
];

const BYTE_ORDER_MARKS: [RegExp, string][] = [
  [/^efbbbf/, 'utf-8'],
  [/^fffe/, 'utf-16le'],
  [/^feff/, 'utf-16be'],
];

/** With no byte-order mark, UTF-16 is known by the zero byte in each ASCII character. */
const UNMARKED: [RegExp, string][] = [
  [/^..00..00/, 'utf-16le'],
  [/^00..00../, 'utf-16be'],
];

/** Names that Windows and iconv use, and the WHATWG standard lacks. */
const CODE_PAGES = new Map([
  ['cp874', 'windows-874'],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp950', 'big5'],
]);

function openDecoder(label: string): TextDecoder {
  try {
    return new TextDecoder(CODE_PAGES.get(label.toLowerCase()) ?? label, { fatal: true });
  } catch {
    throw invalid('encoding', 'an encoding such as utf-8, windows-1252 or shift_jis', label);
  }
}

function notIn(encoding: string): Error {
  return fileError(`the file is cut short or is not in ${encoding}; check --encoding`);
}

function declaredDecoder(label: string): Decoder {
  const decoder = openDecoder(label);
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      throw notIn(decoder.encoding);
    }
  };
}

/**
 * Node's own decoder knows only EUC-KR, and turns the 8,822 syllables that code page 949 adds into
 * other characters without an error.
 */
async function koreanDecoder(): Promise<Decoder> {
  const { default: iconv } = await import('iconv-lite');
  const decoder = iconv.getDecoder('cp949');
  return (bytes) => {
    const text = (bytes ? decoder.write(bytes) : decoder.end()) ?? '';
    if (text.includes('\ufffd')) throw notIn('cp949');
    return text;
  };
}

/**
 * UTF-8, with other bytes read as Windows-1252 and a warning. Every code page has the same digits,
 * keywords and delimiters, so the wrong one garbles names and changes no number.
 */
function undeclaredDecoder(options: ReadOptions, firstLine: () => number): Decoder {
  let held: Buffer = Buffer.alloc(0);
  let western: Decoder | undefined;

  const decodeRun = (run: string, offset: number, text: string): string => {
    const bytes = Buffer.from(run, 'latin1');
    if (isUtf8(bytes)) return bytes.toString();
    if (western) return western(bytes);
    western = declaredDecoder('windows-1252');
    const letters = western(bytes);
    const line = firstLine() + countLines(text.slice(0, offset).replace(/\r\n?/g, '\n'));
    warn(options, {
      code: 'encoding-assumed',
      message:
        `line ${line} is not UTF-8 and was read as windows-1252, giving ${quote(letters)}; if that ` +
        'is garbled, name the code page with --encoding, such as windows-1251, gbk, shift_jis or cp949',
    });
    return letters;
  };

  return (bytes) => {
    const all = bytes ? Buffer.concat([held, bytes]) : held;
    let end = all.length;
    if (bytes) {
      end = all.findLastIndex((byte) => byte < 0x80) + 1;
      // Trailing non-ASCII bytes wait for the next piece, so that a run of them is judged whole. If
      // there are too many to hold, only the last character, which may be incomplete, waits.
      if (all.length - end > PIECE_BYTES) {
        end =
          all.length -
          4 +
          Math.max(
            0,
            all.subarray(-4).findLastIndex((byte) => byte >= 0xc0),
          );
      }
    }
    held = all.subarray(end);
    const whole = all.subarray(0, end);
    if (isUtf8(whole)) return whole.toString();
    return whole.toString('latin1').replace(/[\x80-\xff]+/g, decodeRun);
  };
}

async function chooseDecoder(
  head: Buffer,
  options: ReadOptions,
  firstLine: () => number,
): Promise<Decoder> {
  const signature = head.toString('hex', 0, SIGNATURE_BYTES);
  const match = (table: [RegExp, string][]): string | undefined =>
    table.find(([pattern]) => pattern.test(signature))?.[1];
  const binary = match(NOT_TEXT);
  if (binary) throw fileError(`the file is ${binary}`);
  const label = match(BYTE_ORDER_MARKS) ?? options.encoding ?? match(UNMARKED);
  if (label === undefined) return undeclaredDecoder(options, firstLine);
  return openDecoder(label).encoding === 'euc-kr' ? koreanDecoder() : declaredDecoder(label);
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** A file's text in pieces of bounded size, with no byte-order mark and `\n` for each line end. */
export async function* decodeText(
  source: ByteSource,
  options: ReadOptions,
): AsyncGenerator<string, void> {
  let line = 1;
  let afterReturn = false;
  const withNewlines = (text: string): string => {
    if (text === '') return text;
    const rest = afterReturn && text[0] === '\n' ? text.slice(1) : text;
    afterReturn = text.endsWith('\r');
    // Concatenated files have a byte-order mark at the start of each, so all are removed.
    const clean = rest.replace(/\r\n?/g, '\n').replaceAll('\ufeff', '');
    line += countLines(clean);
    return clean;
  };

  let head: Buffer = Buffer.alloc(0);
  let decode: Decoder | undefined;
  for await (const chunk of source) {
    if (typeof chunk === 'string') {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        yield withNewlines(chunk.slice(at, at + PIECE_BYTES));
      }
      continue;
    }
    if (!ArrayBuffer.isView(chunk)) throw invalid('', 'bytes or text from the stream', chunk);
    let bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    if (!decode) {
      head = bytes = Buffer.concat([head, bytes]);
      if (head.length < SIGNATURE_BYTES) continue;
      decode = await chooseDecoder(head, options, () => line);
    }
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      yield withNewlines(decode(bytes.subarray(at, at + PIECE_BYTES)));
    }
  }
  if (!decode) {
    decode = await chooseDecoder(head, options, () => line);
    yield withNewlines(decode(head));
  }
  yield withNewlines(decode());
}
