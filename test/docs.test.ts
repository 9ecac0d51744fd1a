// Runs the examples of README.md, docs/ and examples/ against the built package.
// A block that needs a server or a file, or is a fragment, says so in its fence: ```js no-run
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { price, study } from 'quasipath';
import { describe, expect, it } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));
const read = (file) => readFileSync(join(root, file), 'utf8');
const filesIn = (folder, pattern) =>
  readdirSync(join(root, folder), { recursive: folder !== '.' })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

const blocks = [...filesIn('.', /^README\.md$/), ...filesIn('docs', /\.md$/)].flatMap((page) => {
  const text = read(page);
  return [...text.matchAll(/^ *```(.*)\r?\n([\s\S]*?)^ *```/gm)].map(
    ({ 1: language, 2: code, index }) => ({
      where: `${page}:${text.slice(0, index).split('\n').length}`,
      language: language.trim(),
      code,
    }),
  );
});

const scripts = [
  ...blocks.filter(({ language }) => language === 'js'),
  ...filesIn('examples', /\.mjs$/)
    .map((where) => ({ where, code: read(where) }))
    .filter(({ code }) => !code.includes('// no-run')),
];
const requests = [
  ...blocks.filter(({ language }) => language === 'json'),
  ...filesIn('examples', /\.json$/).map((where) => ({ where, code: read(where) })),
]
  .filter(({ code }) => code.includes('"model"') && code.includes('"product"'))
  .flatMap(({ where, code }) =>
    [JSON.parse(code)].flat().map(({ id, ...request }) => ({ where, request })),
  )
  .filter(({ request }) => request.model && request.product);
const isStudy = ({ request }) => 'methods' in request;

describe.concurrent('the examples', () => {
  it.each(scripts)('$where runs', async ({ code }) => {
    const type = /\brequire\(/.test(code) && !/^import /m.test(code) ? 'commonjs' : 'module';
    const finished = promisify(execFile)(
      process.execPath,
      [`--input-type=${type}`, '--eval', code],
      { cwd: root, timeout: 50_000 },
    );
    expect((await finished).stdout).not.toMatch(/\b(NaN|undefined)\b/);
  });

  it.each(requests.filter(isStudy))('$where is a study', async ({ request }) => {
    const { methods } = await study({ ...request, points: [16], runs: 2 });
    expect(methods).toHaveLength(request.methods.length);
  });

  it.each(requests.filter((example) => !isStudy(example)))(
    '$where has a price',
    async ({ request }) => {
      expect(await price(request)).toMatchObject({ value: expect.any(Number), converged: true });
    },
  );
});

it.each([
  ['model', 'docs/models.md'],
  ['product', 'docs/products.md'],
])('every %s has a request in %s', async (field, page) => {
  const { request } = requests[0];
  const { message } = await price({ ...request, [field]: { type: '' } }).catch((error) => error);
  const types = /one of (.*), received/.exec(message)[1].split(', ');
  const shown = requests
    .filter(({ where }) => where.startsWith(join(page)))
    .map(({ request }) => request[field].type);
  expect(new Set(shown)).toEqual(new Set(types));
});
