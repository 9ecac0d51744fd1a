/** Says which trade or scenario an error or a warning is about. */
import type { Computation } from '../core/computation.js';
import { describe, QuasipathError, type Warning } from '../errors.js';

/** A trade or a scenario. */
export interface Subject {
  /** Such as `trades[3]`. */
  path: string;
  /** Such as `trade "a"`. */
  name: string;
}

export function tradeSubject(index: number, id: unknown): Subject {
  const isNamed = typeof id === 'string' || typeof id === 'number';
  return { path: `trades[${index}]`, name: `trade ${isNamed ? describe(id) : index}` };
}

/** The error with another path, which its message starts with too. */
function movedTo(error: QuasipathError, path: string, prefix = ''): QuasipathError {
  const { code, message } = error;
  const rest = message.startsWith(`${error.path}: `)
    ? message.slice(error.path.length + 2)
    : message;
  return new QuasipathError(code, path, `${prefix}${path ? `${path}: ` : ''}${rest}`);
}

/** An error about a product is placed in its trade; one about a shared field stays where it is. */
export function blamed(error: unknown, { path, name }: Subject): unknown {
  if (!(error instanceof QuasipathError) || error.code === 'aborted') return error;
  const isOwn = /^(product|underlyings|id|shifts)\b/.test(error.path);
  return movedTo(error, isOwn ? `${path}.${error.path}` : error.path || path, `${name}: `);
}

export function* blaming<T>(subject: Subject, computation: Computation<T>): Computation<T> {
  try {
    return yield* computation;
  } catch (error) {
    throw blamed(error, subject);
  }
}

const MOST_NAMED = 3;
/** Messages shown for one code of warning. Thousands of trades may each have a message of their own. */
const MOST_MESSAGES = 10;

/** Warnings, each given once with the names of what it is about. */
export class Notes {
  private readonly codes = new Map<string, Map<string, Set<string>>>();
  private readonly general = new Set<string>();

  /** @param name Leave it out for a warning about the whole portfolio. */
  add(warnings: readonly Warning[], name?: string): void {
    for (const { code, message } of warnings) {
      const messages = this.codes.get(code) ?? new Map<string, Set<string>>();
      const names = messages.get(message) ?? new Set<string>();
      this.codes.set(code, messages.set(message, names));
      if (name === undefined) this.general.add(message);
      else names.add(name);
    }
  }

  has({ code, message }: Warning): boolean {
    return this.codes.get(code)?.has(message) ?? false;
  }

  private about(message: string, names: ReadonlySet<string>): string {
    if (this.general.has(message)) return message;
    const more = names.size > MOST_NAMED ? ` and ${names.size - MOST_NAMED} more` : '';
    return `${[...names].slice(0, MOST_NAMED).join(', ')}${more}: ${message}`;
  }

  warnings(): Warning[] {
    return [...this.codes].flatMap(([code, messages]) => {
      const entries = [...messages];
      const shown = entries.slice(0, MOST_MESSAGES).map((entry) => this.about(...entry));
      const others = new Set(entries.slice(MOST_MESSAGES).flatMap(([, names]) => [...names]));
      if (others.size > 0) shown.push(this.about('further warnings of this kind', others));
      return shown.map((message) => ({ code, message }));
    });
  }
}
