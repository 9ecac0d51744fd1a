import { fieldError, QuasipathError, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import { countLines } from './decode.js';
import { fileError } from './faults.js';

const SPACE = /\s*/y;
const COMMENT = /(?:\/\/|```)[^\n]*|\/\*[\s\S]*?\*\//y;
const LITERAL = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![\w.%])/y;
const STRING_STOP = /["\n]|\\./g;
const WORD = /[^\s,:[\]{}]{1,40}|./suy;

export function childPath(path: string, key: string | number): string {
  if (typeof key === 'number') return `${path}[${key}]`;
  if (!/^[\w-]{1,60}$/.test(key)) return `${path}[${quote(key)}]`;
  return path === '' ? key : `${path}.${key}`;
}

export function givenTwice(path: string): QuasipathError {
  return new QuasipathError('invalid-value', path, `${path}: given twice`);
}

/**
 * JSON as people write it, with comments, trailing commas and code fences. Unlike `JSON.parse` it
 * refuses a repeated key, bounds nesting, and names the line and field of a fault.
 */
export function parseJson(text: string, firstLine = 1, root = ''): unknown {
  let at = 0;
  let values = 0;
  const keys: (string | number)[] = [];
  const path = (): string => keys.reduce<string>(childPath, root);

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return undefined;
    const start = at;
    at = pattern.lastIndex;
    return text.slice(start, at);
  }

  function peek(): string | undefined {
    const next = text[at];
    if (next > ' ' && next <= '~' && next !== '/' && next !== '`') return next;
    do take(SPACE);
    while (take(COMMENT));
    return text[at];
  }

  function accept(mark: string): boolean {
    if (peek() !== mark) return false;
    at++;
    return true;
  }

  function fail(expected: string): never {
    const line = firstLine + countLines(text.slice(0, Math.min(at, text.trimEnd().length)));
    const word = take(WORD);
    const found = word === undefined ? 'nothing more' : quote(word);
    const message = `not valid JSON on line ${line}: expected ${expected}, found ${found}`;
    const field = path();
    if (field === '') throw fileError(message);
    throw new QuasipathError('invalid-file', field, `${field}: ${message}`);
  }

  function string(): string {
    STRING_STOP.lastIndex = at + 1;
    let stop = STRING_STOP.exec(text);
    while (stop?.[0].length === 2) stop = STRING_STOP.exec(text);
    if (stop?.[0] !== '"') fail('text with a closing quote');
    try {
      const value: string = JSON.parse(text.slice(at, stop.index + 1));
      at = stop.index + 1;
      return value;
    } catch {
      return fail('text with its backslashes and tabs escaped');
    }
  }

  function members(close: string, most: number, member: () => void): void {
    if (keys.length > LIMITS.nesting) {
      const message = `arrays and objects are nested more than ${LIMITS.nesting} deep`;
      throw new QuasipathError('limit-exceeded', root, message);
    }
    for (let count = 1; !accept(close); count++) {
      if (++values > LIMITS.requestValues || count > most) {
        const limit = `${most} entries, and ${LIMITS.requestValues} values in all`;
        throw fieldError('limit-exceeded', path(), `at most ${limit}`, 'more');
      }
      member();
      if (!accept(',') && peek() !== close) fail(`"," or "${close}"`);
    }
  }

  function value(): unknown {
    if (peek() === '"') return string();
    if (accept('[')) {
      const items: unknown[] = [];
      members(']', LIMITS.arrayLength, () => {
        keys.push(items.length);
        items.push(value());
        keys.pop();
      });
      return items;
    }
    if (accept('{')) {
      const fields = new Map<string, unknown>();
      members('}', LIMITS.fields, () => {
        const key = peek() === '"' ? string() : fail('a key in double quotes');
        keys.push(key);
        if (fields.has(key)) throw givenTwice(path());
        if (!accept(':')) fail('":"');
        fields.set(key, value());
        keys.pop();
      });
      return Object.fromEntries(fields);
    }
    const literal = take(LITERAL) ?? fail('a number, text in double quotes, "[" or "{"');
    return literal < 'a' ? Number(literal) : JSON.parse(literal);
  }

  const parsed = value();
  if (peek() !== undefined) fail('the end of the request');
  return parsed;
}
