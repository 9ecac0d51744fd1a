/** From a table's columns to the fields of a request. */
import { fieldError, QuasipathError, quote } from '../errors.js';
import { givenTwice } from './json-parse.js';
import { READ_LIMITS } from './limits.js';
import { fold, type Shape } from './shape.js';
import { isRecord } from './tidy.js';
import { COLUMN_SYNONYMS, isPlaceholder, isSheetError, SIDES } from './words.js';

/** A field of a request, such as `['model', 'rate', 'times']`. */
type FieldPath = string[];

/** The fields that a column may fill, or none if it is ignored. */
export type Column = FieldPath[];

export const DEFAULT_MODEL = 'black-scholes';
const DEEPEST_FIELD = 4;
/** The columns whose cells are names. */
const NAMES = ['id', 'underlyings', 'currency'];

/** Whether a column's cells are numbers, dates or keywords, and not names. */
export function holdsValues(column: Column = []): boolean {
  return column.length > 0 && !NAMES.includes(String(column));
}

/** Whether a name is a field's with one typing error, or with an ending added or dropped. */
function resembles(name: string, field: string): boolean {
  const [short, long] = name.length <= field.length ? [name, field] : [field, name];
  if (short.length < 3) return false;
  if (short.length > 3 && long.startsWith(short) && short.length / long.length >= 0.6) return true;
  if (name.replace(/[([].*|%/, '') === field) return true;
  if (short.length < 5) return false;
  let slip = 0;
  while (slip < short.length && short[slip] === long[slip]) slip++;
  const after = long.slice(slip + 1);
  const replaced = short[slip] + after;
  const swapped = after[0] + long[slip] + after.slice(1);
  return [after, replaced, swapped].includes(short.slice(slip));
}

/** The field of a cell whose column, as desks use it, holds either of two things. */
function fieldByValue(path: FieldPath, cell: string): FieldPath {
  const name = String(path);
  if (name === 'quantity' && SIDES.has(fold(cell))) return ['side'];
  if (name !== 'model,dividends' || /[:[{]/.test(cell)) return path;
  if (/%|bps?$|^0$/i.test(cell)) return ['model', 'dividendYield'];
  const expected = 'a yield with its sign, such as 3%, or cash as time:amount, such as 0.5:1.2';
  throw fieldError('invalid-value', 'model.dividends', expected, quote(cell));
}

/** The columns that a table may have: a name for every field in a schema. */
export class ColumnNames {
  private readonly paths = new Map<string, Map<string, FieldPath>>();
  private readonly keywords = new Set<string>();

  /** @param others Columns besides the schema's, and the field that each fills. */
  constructor(
    private readonly request: Shape,
    others: Record<string, string> = {},
  ) {
    this.addFields(request, []);
    for (const [name, field] of Object.entries(others)) {
      this.paths.delete(fold(name));
      this.add(name, [field]);
    }
  }

  find(name: string): Column | undefined {
    const folded = name.length <= READ_LIMITS.wordCharacters ? fold(name) : '';
    const paths = this.paths.get(folded) ?? this.paths.get(COLUMN_SYNONYMS.get(folded) ?? '');
    return paths && [...paths.values()];
  }

  /** The field that a name seems to misspell. */
  nearest(name: string): string | undefined {
    const folded = fold(name);
    const [known, paths] = [...this.paths].find(([field]) => resembles(folded, field)) ?? [];
    if (!paths) return undefined;
    const [path] = paths.values();
    return (path.length === 1 || fold(path.join('')) === known ? path : path.slice(1)).join('.');
  }

  /** Whether the text is a value that some field takes, such as "American" or "geometric". */
  isKeyword(text: string): boolean {
    return this.keywords.has(fold(text));
  }

  /** One row as a request whose values are all still text. */
  assemble(columns: Column[], cells: string[]): Record<string, unknown> {
    const request: Record<string, unknown> = {};
    const filled = columns
      .map((column, index) => ({ column, cell: cells[index] ?? '' }))
      .filter(({ column, cell }) => column.length > 0 && cell !== '');
    // Types go first, since they decide which fields the row has.
    const isType = ({ column }: { column: Column }): boolean => column[0].at(-1) === 'type';
    for (const { column, cell } of [
      ...filled.filter(isType),
      ...filled.filter((x) => !isType(x)),
    ]) {
      const path = this.choose(column, request);
      // NA is a ticker.
      const isName = path[0] === 'id' || (path[0] === 'underlyings' && /^n\.?a/i.test(cell));
      if (!isName && isPlaceholder(cell)) continue;
      if (holdsValues([path]) && isSheetError(cell)) {
        if (this.lacks(path, request)) continue;
        const received = `${quote(cell)}, from a formula that failed or was never calculated`;
        throw fieldError('invalid-value', path.join('.'), 'a value', received);
      }
      put(request, fieldByValue(path, cell), cell);
    }
    return request;
  }

  /** Whether the row's model, product or method is known, and has no such field. */
  private lacks([section, name]: FieldPath, request: Record<string, unknown>): boolean {
    if (name === undefined || name === 'type') return false;
    const terms = request[section];
    const type = isRecord(terms) ? terms.type : undefined;
    const shape = this.request.variant(undefined)?.fields.get(fold(section))?.shape;
    // With no type of its own, a row may take any model from a market.
    return shape?.variant(type)?.fields.has(fold(name)) === false;
  }

  /** Of fields that share a name, the one that this row's model, product or method has. */
  private choose(column: Column, request: Record<string, unknown>): FieldPath {
    if (column.length === 1) return column[0];
    const present = column.filter(([section, name]) => {
      const terms = request[section];
      const usual = section === 'model' ? DEFAULT_MODEL : undefined;
      const shape = this.request.variant(undefined)?.fields.get(fold(section))?.shape;
      const type = (isRecord(terms) ? terms.type : undefined) ?? usual;
      return shape?.variant(type)?.fields.has(fold(name ?? ''));
    });
    if (present.length <= 1) return present[0] ?? column[0];
    const names = present.map((path) => path.join('.'));
    const message = `${names[0]}: the column could be ${names.join(' or ')}; give it one of those names`;
    throw new QuasipathError('invalid-value', names[0], message);
  }

  private add(name: string, path: FieldPath): void {
    const paths = this.paths.get(fold(name)) ?? new Map<string, FieldPath>();
    this.paths.set(fold(name), paths.set(String(path), path));
  }

  private addFields(shape: Shape, parent: FieldPath): void {
    if (parent.length === DEEPEST_FIELD) return;
    for (const { fields } of shape.variants) {
      for (const { name, shape: inner } of fields.values()) {
        const path = [...parent, name];
        // A column named just "model" or "product" fills that object's `type`.
        const typed = inner.variants.some(({ type }) => type !== undefined);
        const target = typed && inner.keywords.size === 0 ? [...path, 'type'] : path;
        this.add(path.join(''), target);
        if (parent.length > 0 && String(path.slice(1)) !== 'type') {
          this.add(path.slice(1).join(''), target);
        }
        if (path[0] !== 'method') for (const word of inner.keywords.keys()) this.keywords.add(word);
        this.addFields(inner, path);
      }
    }
  }
}

function put(request: Record<string, unknown>, path: FieldPath, cell: string): void {
  const value = path.at(-1) === 'tolerance' ? toleranceOf(cell) : cell;
  let parent = request;
  for (const [depth, name] of path.entries()) {
    const last = depth === path.length - 1;
    const existing = parent[name];
    if (last && existing === undefined) {
      parent[name] = value;
      return;
    }
    const child = existing ?? {};
    if (last || !isRecord(child)) throw givenTwice(path.slice(0, depth + 1).join('.'));
    parent = parent[name] = child;
  }
}

/** A tolerance in one word: "0.1%" and "1bp" are relative, a plain number is absolute. */
export function toleranceOf(text: string): unknown {
  if (text.startsWith('{')) return text;
  return /(%|bps?)$/i.test(text) ? { relative: text } : { absolute: text };
}
