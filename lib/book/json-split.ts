import type { QuasipathError } from '../errors.js';
import { fileError, tooLong } from './faults.js';
import { READ_LIMITS } from './limits.js';

export interface JsonRecord {
  line: number;
  text: string | QuasipathError;
}

type Lexeme =
  'code' | 'string' | 'escape' | 'slash' | 'backtick' | 'line-comment' | 'comment' | 'comment-star';

interface OpenRecord {
  line: number;
  /** The column of its first character, or -1 where something precedes it on the line. */
  indent: number;
  depth: number;
  /** What earlier pieces held of it; null once that is past the limit. */
  text: string | null;
}

/**
 * Finds where each trade starts and ends, in JSON Lines, a run of objects, or an array. A trade
 * that lacks a closing bracket ends where a line opens another at the same indentation.
 */
class Splitter {
  private lexeme: Lexeme = 'code';
  private line = 1;
  /** Spaces so far on a line that holds nothing else; otherwise -1. */
  private indent = 0;
  private inArray = false;
  private open: OpenRecord | undefined;

  *push(piece: string): Generator<JsonRecord, void> {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      const indent = this.indent;
      if (character === '\n') {
        this.line++;
        this.indent = 0;
        this.lexeme = this.lexeme.startsWith('comment') ? 'comment' : 'code';
        if (this.open?.depth === 0) yield this.close(this.open, piece.slice(start, at));
        continue;
      }
      const blank = character <= ' ' || character === '\u00a0';
      this.indent = blank && indent >= 0 ? indent + 1 : -1;
      if (!this.isCode(character) || blank) continue;

      if (this.open && character === '{' && indent >= 0 && indent <= this.open.indent) {
        yield this.close(this.open, piece.slice(start, at));
      }
      if (this.open?.depth === 0 && this.inArray && (character === ',' || character === ']')) {
        yield this.close(this.open, piece.slice(start, at));
      }
      if (!this.open) {
        if (character === ',') continue;
        if (character === (this.inArray ? ']' : '[')) {
          this.inArray = !this.inArray;
          continue;
        }
        this.open = { line: this.line, indent, depth: 0, text: '' };
        start = at;
      }
      if (character === '{' || character === '[') this.open.depth++;
      else if ((character === '}' || character === ']') && --this.open.depth <= 0) {
        yield this.close(this.open, piece.slice(start, at + 1));
      }
    }
    if (this.open) this.extend(this.open, piece.slice(start));
  }

  *end(): Generator<JsonRecord, void> {
    if (this.open) yield this.close(this.open, '');
    if (this.lexeme.startsWith('comment')) throw fileError('the file ends inside a /* comment');
    if (this.inArray) throw fileError('the array of trades has no closing "]": is it cut short?');
  }

  /** Steps over strings and comments. A string's opening quote counts as code. */
  private isCode(character: string): boolean {
    switch (this.lexeme) {
      case 'string':
        if (character === '\\') this.lexeme = 'escape';
        else if (character === '"') this.lexeme = 'code';
        return false;
      case 'escape':
        this.lexeme = 'string';
        return false;
      case 'line-comment':
        return false;
      case 'backtick':
        this.lexeme = character === '`' ? 'line-comment' : 'code';
        return this.isCode(character);
      case 'comment':
      case 'comment-star':
        if (character === '/' && this.lexeme === 'comment-star') this.lexeme = 'code';
        else this.lexeme = character === '*' ? 'comment-star' : 'comment';
        return false;
      case 'slash':
        if (character === '/' || character === '*') {
          this.lexeme = character === '/' ? 'line-comment' : 'comment';
          return false;
        }
        this.lexeme = 'code';
        return this.isCode(character);
      case 'code':
        if (character === '"') this.lexeme = 'string';
        else if (character === '/') this.lexeme = 'slash';
        else if (character === '`' && !this.open) this.lexeme = 'backtick';
        return this.lexeme === 'code' || this.lexeme === 'string';
    }
  }

  private extend(record: OpenRecord, text: string): void {
    if (record.text === null) return;
    const fits = record.text.length + text.length <= READ_LIMITS.requestCharacters;
    record.text = fits ? record.text + text : null;
  }

  private close(record: OpenRecord, rest: string): JsonRecord {
    this.extend(record, rest);
    this.open = undefined;
    const text = record.text ?? tooLong('the trade', READ_LIMITS.requestCharacters);
    return { line: record.line, text };
  }
}

export async function* splitJson(pieces: AsyncIterable<string>): AsyncGenerator<JsonRecord, void> {
  const splitter = new Splitter();
  for await (const piece of pieces) yield* splitter.push(piece);
  yield* splitter.end();
}
