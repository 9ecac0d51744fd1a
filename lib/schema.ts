/**
 * Schemas whose messages say what is expected, and the parser that turns their findings into one
 * QuasipathError.
 */
import * as z from 'zod/mini';
import { checkLimit, describe, fieldError, invalid, type QuasipathError, quote } from './errors.js';
import { LIMITS } from './limits.js';

type Schema = z.core.SomeType;
type Issue = z.core.$ZodIssue;
type Test = (entry: unknown) => boolean;

export const finite = z.number('a finite number');
export const flag = z.boolean('true or false');
export const positive = z.number('a positive number').check(z.positive('a positive number'));
export const nonNegative = z.number('a number ≥ 0').check(z.nonnegative('a number ≥ 0'));

export function between(least: number, most: number): z.ZodMiniNumber<number> {
  const expected = `a number from ${least} to ${most}`;
  return z.number(expected).check(z.gte(least, expected), z.lte(most, expected));
}

/** A whole number whose upper bound is one of the product's limits. */
export function whole(least: number, limit: number): z.ZodMiniInt {
  const expected = `a whole number from ${least} to ${limit}`;
  return z.int(expected).check(z.gte(least, expected), z.lte(limit, expected));
}

export function oneOf<const Names extends readonly string[]>(
  names: Names,
): z.ZodMiniEnum<{ [Name in Names[number]]: Name }> {
  return z.enum(names, `one of ${names.join(', ')}`);
}

/** Enough to tell which option of a union was meant. */
const ENOUGH_ISSUES = 8;

/** Zod would describe every bad entry: a million of them take seconds, and overflow its stack. */
function stopEarly({ _zod: array }: z.ZodMiniArray<Schema>, limit: number, isPlain?: Test): void {
  const parseWhole = array.parse;
  const item = (array.def.element as z.core.$ZodType)._zod;
  array.parse = (payload, context) => {
    const { value: input, issues } = payload;
    if (!Array.isArray(input) || input.length > limit) return parseWhole(payload, context);
    const output = new Array<unknown>(input.length);
    for (let i = 0; i < input.length && issues.length < ENOUGH_ISSUES; i++) {
      const value: unknown = input[i];
      if (isPlain?.(value)) {
        output[i] = value;
        continue;
      }
      const entry = item.run({ value, issues: [] }, context) as z.core.ParsePayload;
      for (const issue of entry.issues) issues.push({ ...issue, path: [i, ...(issue.path ?? [])] });
      output[i] = entry.value;
    }
    payload.value = output;
    return payload;
  };
}

/** @param isPlain A quick test for entries that `item` would take unchanged, which then skip it. */
export function list<Item extends Schema>(
  item: Item,
  limit: number,
  least = 1,
  isPlain?: Test,
): z.ZodMiniArray<Item> {
  const expected = `an array of ${least} to ${limit} entries`;
  const array = z
    .array(item, expected)
    .check(z.minLength(least, expected), z.maxLength(limit, expected));
  stopEarly(array, limit, isPlain);
  return array;
}

export function either<const Options extends readonly Schema[]>(
  expected: string,
  options: Options,
): z.ZodMiniUnion<Options> {
  return z.union(options, expected);
}

export function object<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
): z.ZodMiniObject<Shape, z.core.$strict> {
  // Written in place, here and below: webpack's minifier drops a named function in `{ error }`.
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? Object.keys(shape).join(', ') : 'an object',
  });
}

type Tagged = z.ZodMiniObject<{ type: z.ZodMiniLiteral<string> }, z.core.$strict>;

/** Objects told apart by their `type`. */
export function tagged<const Options extends readonly [Tagged, ...Tagged[]]>(
  options: Options,
): z.ZodMiniDiscriminatedUnion<Options, 'type'> {
  const types = options.flatMap((option) => option.shape.type.def.values).join(', ');
  return z.discriminatedUnion('type', options, {
    error: (issue: { code?: string }) =>
      issue.code === 'invalid_type' ? 'an object' : `one of ${types}`,
  });
}

function pathText(root: string, keys: readonly PropertyKey[]): string {
  return keys.reduce<string>((text, key) => {
    if (typeof key === 'number') return `${text}[${key}]`;
    const name = String(key);
    if (!/^[\w-]{1,60}$/.test(name)) return `${text}[${quote(name)}]`;
    return text === '' ? name : `${text}.${name}`;
  }, root);
}

/** Refuses oversized or cyclic input before a schema spends time on it. */
function checkSize(input: unknown, root: string): void {
  const keys: PropertyKey[] = [];
  let values = 0;
  const visit = (value: object): void => {
    if (ArrayBuffer.isView(value)) return;
    const names = Array.isArray(value) ? undefined : Object.keys(value);
    const { length } = names ?? (value as unknown[]);
    values += length;
    const most = names ? LIMITS.fields : LIMITS.arrayLength;
    if (length > most || values > LIMITS.requestValues || keys.length > LIMITS.nesting) {
      const path = pathText(root, keys.slice(0, 4));
      checkLimit(path, length, most, names ? 'fields' : 'entries');
      checkLimit(path, values, LIMITS.requestValues, 'values in all');
      checkLimit(path, keys.length, LIMITS.nesting, 'levels of nesting');
    }
    for (let i = 0; i < length; i++) {
      const key = names?.[i] ?? i;
      const child = (value as Record<PropertyKey, unknown>)[key];
      if (typeof child !== 'object' || child === null) continue;
      keys.push(key);
      visit(child);
      keys.pop();
    }
  };
  if (typeof input === 'object' && input !== null) visit(input);
}

/** Whether a union's option failed because the input is another kind of thing altogether. */
function isOtherKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((found) => found.some(isOtherKind));
  return issue.code === 'invalid_type' || issue.code === 'invalid_value';
}

/** The finding that best explains a failure, with its full path. */
function rootCause(issues: readonly Issue[]): Issue {
  // A misspelt key also makes the right one missing, and is the more useful of the two.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code !== 'invalid_union') return issue;
  const candidates = issue.errors.filter((found) => !found.some(isOtherKind));
  if (candidates.length === 0) return issue;
  const cause = rootCause(candidates.reduce((a, b) => (b.length < a.length ? b : a)));
  return { ...cause, path: [...issue.path, ...cause.path] };
}

function toError(issue: Issue, input: unknown, root: string): QuasipathError {
  const received = issue.path.reduce<unknown>(
    (parent, key) => (parent as Record<PropertyKey, unknown> | undefined)?.[key],
    input,
  );
  if (issue.code === 'unrecognized_keys') {
    if (ArrayBuffer.isView(received))
      return invalid(pathText(root, issue.path), 'plain JSON', received);
    const path = pathText(root, [...issue.path, issue.keys[0]]);
    const expected = `one of the fields ${issue.message}`;
    return fieldError('unknown-field', path, expected, `the unknown field ${quote(issue.keys[0])}`);
  }
  const path = pathText(root, issue.path);
  if (received === undefined) return fieldError('missing-field', path, issue.message, 'nothing');
  const isSize = Array.isArray(received) || issue.message.startsWith('a whole number');
  if (issue.code === 'too_big' && isSize) {
    return fieldError('limit-exceeded', path, issue.message, describe(received));
  }
  return invalid(path, issue.message, received);
}

/** @param root The path of `input` itself, which prefixes the path of any error. */
export function parse<S extends z.ZodMiniType>(schema: S, input: unknown, root = ''): z.output<S> {
  checkSize(input, root);
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw toError(rootCause(result.error.issues), input, root);
}
