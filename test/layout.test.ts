import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { filesUnder, inRoot } from '../scripts/common.mjs';

/** A part imports from its own row and from those below. Within a row, too, imports run one way. */
const LAYERS = [
  ['cli', 'server', 'cluster'],
  ['index', 'js', 'common'],
  ['book', 'study', 'report'],
  ['pricing'],
  ['models', 'products'],
  ['sequences', 'paths', 'program'],
  ['core'],
  ['math'],
  ['schema'],
  ['errors', 'limits'],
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

test('no parts import each other, directly or in a ring', () => {
  let edges = imports
    .map(({ from, to }) => [partOf(from), partOf(to)])
    .filter(([from, to]) => from !== to);
  // An edge into a part that imports nothing is on no ring.
  for (let round = LAYERS.flat().length; round > 0; round--) {
    edges = edges.filter(
      ([from, to]) =>
        edges.some(([other]) => other === to) && edges.some(([, other]) => other === from),
    );
  }
  expect([...new Set(edges.map((edge) => edge.join(' → ')))]).toEqual([]);
});

test('only native/binding knows of Node-API', () => {
  const knowing = sources('native').filter(({ text }) =>
    /#include [<"](napi\.h|node_api\.h|binding\/)/.test(text),
  );
  expect([...new Set(knowing.map(({ file }) => posix.dirname(file)))]).toEqual(['native/binding']);
});
