import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { filesUnder, inRoot } from '../scripts/common.mjs';

/** A part imports from its own row and from those below. Within a row, too, imports run one way. */
const LAYERS = [
  ['cli', 'server', 'cluster'],
  ['index', 'js', 'wasm', 'api', 'typed-api', 'common'],
  ['book', 'portfolio', 'study', 'report'],
  ['typed-results'],
  ['pricing'],
  ['models', 'products'],
  ['sequences', 'paths', 'program'],
  ['core'],
  ['math'],
  ['schema'],
  ['errors', 'limits', 'typing'],
];

const sources = (folder) =>
  filesUnder(folder).map((file) => ({
    file: file.replaceAll('\\', '/'),
    text: readFileSync(inRoot(file), 'utf8'),
  }));
const partOf = (file) => file.split(/[/.]/)[1];
const layerOf = (file) => LAYERS.findIndex((row) => row.includes(partOf(file)));

const imports = sources('lib').flatMap(({ file, text }) =>
  [...text.matchAll(/(?:\bfrom |\bimport ?\(?)'(\.[^']*)\.js'/g)].map(([, path]) => ({
    from: file,
    to: `${posix.join(posix.dirname(file), path)}.ts`,
  })),
);

test('every part of lib/ has its layer', () => {
  expect(
    sources('lib')
      .map(({ file }) => file)
      .filter((file) => layerOf(file) < 0),
  ).toEqual([]);
});

test('no import runs upward', () => {
  expect(imports).toContainEqual({ from: 'lib/pricing/price.ts', to: 'lib/schema.ts' });
  expect(imports.filter(({ from, to }) => layerOf(to) < layerOf(from))).toEqual([]);
});

/** What is left of the edges once those that lead into no cycle, or out of none, are dropped. */
function cyclesIn(edges) {
  const starts = new Set(edges.map(({ from }) => from));
  const ends = new Set(edges.map(({ to }) => to));
  const kept = edges.filter(({ from, to }) => starts.has(to) && ends.has(from));
  if (kept.length < edges.length) return cyclesIn(kept);
  return [...new Set(kept.map(({ from, to }) => `${from} → ${to}`))];
}

test('the search for cycles finds a ring, and nothing else', () => {
  const edges = ['ab', 'bc', 'cd', 'db', 'de'].map(([from, to]) => ({ from, to }));
  expect(cyclesIn(edges)).toEqual(['b → c', 'c → d', 'd → b']);
});

test('no parts import each other, directly or in a ring', () => {
  const edges = imports.map(({ from, to }) => ({ from: partOf(from), to: partOf(to) }));
  expect(cyclesIn(edges.filter(({ from, to }) => from !== to))).toEqual([]);
});

test('no files import each other, directly or in a ring, even for types alone', () => {
  expect(cyclesIn(imports)).toEqual([]);
});

test('only native/binding knows of Node-API', () => {
  const knowing = sources('native').filter(({ text }) =>
    /#include [<"](napi\.h|node_api\.h|binding\/)/.test(text),
  );
  expect([...new Set(knowing.map(({ file }) => posix.dirname(file)))]).toEqual(['native/binding']);
});
