// Writes docs/api.md from the package's types and their comments: `npm run docs:api`.
import { writeFileSync } from 'node:fs';
import { API, ModuleKind, SignatureKind, SymbolFlags, TypeFormatFlags } from 'typescript/sync';
import { inRoot, whenMain } from './common.mjs';

export const PAGE = 'docs/api.md';

const INTRODUCTION = `# API reference

Everything that the package exports. \`quasipath/wasm\` and \`quasipath/js\` have all of it but books.
\`npm run docs:api\` makes this page from the types.
[TypeScript](typescript.md) explains how a result's type follows its request. A field
marked \`?\` is optional, and every function also takes requests whose arrays are \`readonly\`.
[Requests](requests.md), [point sets](sequences.md), [paths](paths.md) and [studies](study.md) give the defaults and
the meaning of the fields that choose a method.
`;

/** Each type goes under the first heading whose pattern its name fits. */
const KINDS = [
  ['Models', /Model$|^Curve$|^PerAsset$/],
  ['Products', /Product$/],
  ['Requests', /Request$|Options$|Source$|^Method$|^Greek$|Trade$/],
  ['Results', /Result$|Estimate$|Total$|^Warning$|^Progress$|^Study/],
  ['Other types', /./],
];
const FORMAT = TypeFormatFlags.NoTruncation | TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

/** Past this many characters, a type's objects are shown by their keys alone. */
const LONGEST = 160;

/** How TypeScript's name for a field starts where its key is a symbol, which is for internal use. */
const SYMBOL_KEY = '__@';

const oneLine = (text) => text.replace(/\s+/g, ' ').trim();
const tidy = (text) =>
  oneLine(text)
    .replace(/ \| undefined|<ArrayBufferLike>|import\(.*?\)\./g, '')
    .replaceAll('; }', ' }')
    .replaceAll('"', "'")
    .replaceAll('RunOptions', 'PriceOptions');

function abridged(text) {
  if (text.length <= LONGEST) return text;
  let depth = 0;
  const outermost = text.replace(/[{}]|[^{}]+/g, (piece) => {
    if (piece === '{') return ++depth === 1 ? piece : '';
    if (piece === '}') return --depth === 0 ? piece : '';
    return depth > 1 ? '' : piece;
  });
  const keysOf = (body) => body.match(/type: '[\w-]+'(?=;| $)|\w+\??(?=:)/g).join(', ');
  return outermost.replace(/\{(.*?)\}/g, (_, body) => `{ ${keysOf(body)} }`);
}

/** Types are given as their author wrote them where they can be, which keeps names such as `Time`. */
function describer(checker) {
  const commentOf = (symbol) => oneLine(symbol.getDocumentationComment(checker));
  const signaturesOf = (type) => checker.getSignaturesOfType(type, SignatureKind.Call);
  const show = (type, flags = 0) =>
    abridged(tidy(checker.typeToString(type, undefined, FORMAT | flags)));

  function exportsOf(module) {
    const target = (symbol) =>
      symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return checker
      .getExportsOfModule(module)
      .map((symbol) => ({ name: symbol.name, symbol: target(symbol) }))
      .sort((a, b) => a.name.localeCompare(b.name, 'en'));
  }

  /** Overloads that only add `readonly` or narrow the result are left out, but hold the comment. */
  function functionOf({ name, symbol }) {
    const nodes = signaturesOf(checker.getTypeOfSymbol(symbol)).map(({ declaration }) =>
      declaration.resolve(),
    );
    const forms = nodes
      .map(
        ({ parameters, type }) =>
          `${name}(${parameters.map((each) => each.getText()).join(', ')}): ${type.getText()}`,
      )
      .filter((form) => !form.includes('Checked<'))
      .map((form) => tidy(form).replace(/Frozen<(\w+)>/g, '$1'));
    const first = nodes[0].jsDoc?.at(-1)?.getText() ?? '';
    return {
      forms: [...new Set(forms)],
      comment: commentOf(symbol) || oneLine(first.replace(/\/\*\*|\*\/|^ *\*/gm, '')),
    };
  }

  function fieldOf(field) {
    const written = field.declarations[0]?.resolve().type?.getText();
    const isDerived = written === undefined || /z\.|\['|\/\*|Pick</.test(written);
    return {
      name: field.name + (field.flags & SymbolFlags.Optional ? '?' : ''),
      type: isDerived ? show(checker.getTypeOfSymbol(field)) : tidy(written),
      comment: commentOf(field),
    };
  }

  function typeOf({ name, symbol }) {
    if (name.endsWith('Fields')) {
      const comment = `The fields of \`${symbol.name}\`, as an argument of \`Narrowed\`.`;
      return { name, comment, fields: [] };
    }
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const isBuiltIn = ({ path }) => /\/lib\.[\w.]+\.d\.ts$/.test(path);
    const fields = (type.isUnionType() ? [] : checker.getPropertiesOfType(type))
      .filter(({ declarations }) => !declarations.some(isBuiltIn))
      .filter((field) => !field.name.startsWith(SYMBOL_KEY))
      .map(fieldOf);
    const isOperator = symbol.declarations[0].resolve().typeParameters !== undefined;
    const definition =
      fields.length > 0 || isOperator ? undefined : show(type, TypeFormatFlags.InTypeAlias);
    return { name, comment: commentOf(symbol), definition, fields };
  }

  return { exportsOf, functionOf, typeOf };
}

const cell = (text) => text.replaceAll('|', '\\|');
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows]
    .map((row) => `| ${row.map(cell).join(' | ')} |`)
    .join('\n');

const functionTable = (functions) =>
  table(
    ['function', 'what it does'],
    functions.map(({ forms, comment }) => [
      forms.map((form) => `\`${form}\``).join('<br>'),
      comment,
    ]),
  );

function typeSection({ name, comment, definition, fields }) {
  const rows = fields.map((field) => [`\`${field.name}\``, `\`${field.type}\``, field.comment]);
  return [
    `### \`${name}\``,
    comment,
    definition && `\`${definition}\``,
    rows.length > 0 && table(['field', 'type', 'meaning'], rows),
  ];
}

function pageOf(program) {
  const { checker } = program.getProject();
  const { exportsOf, functionOf, typeOf } = describer(checker);
  const entry = (file) =>
    exportsOf(checker.getSymbolAtLocation(program.getSourceFile(inRoot(file))));
  const those = (flags) => (all) => all.filter(({ symbol }) => symbol.flags & flags);
  const functions = (all) =>
    functionTable(those(SymbolFlags.Function | SymbolFlags.Variable)(all).map(functionOf));
  const types = (all) => those(SymbolFlags.Type)(all).map(typeOf);

  const main = entry('dist/index.d.ts');
  const payoff = exportsOf(main.find(({ name }) => name === 'payoff').symbol);
  const kindOf = ({ name }) => KINDS.find(([, pattern]) => pattern.test(name))[0];
  // The declarations in dist/ spell out each function's parameters, but lose some fields' comments.
  const described = types(entry('lib/index.ts'));
  const parts = [
    INTRODUCTION.trim(),
    '## Functions',
    functions(main),
    '## `quasipath/report`',
    functions(entry('dist/report.d.ts')),
    '## `payoff`',
    functions(payoff),
    types(payoff).map((type) => typeSection({ ...type, name: `payoff.${type.name}` })),
    KINDS.map(([kind]) => [
      `## ${kind}`,
      described.filter((type) => kindOf(type) === kind).map(typeSection),
    ]),
  ];
  return `${parts.flat(Infinity).filter(Boolean).join('\n\n')}\n`;
}

export function apiReference() {
  const api = new API({ cwd: inRoot('.') });
  try {
    const entries = ['dist/index.d.ts', 'dist/report.d.ts', 'lib/index.ts'].map((file) =>
      inRoot(file),
    );
    return pageOf(
      api.createProgram(entries, { strict: true, module: ModuleKind.NodeNext, types: ['node'] }),
    );
  } finally {
    api.close();
  }
}

await whenMain(import.meta.url, () => writeFileSync(inRoot(PAGE), apiReference()));
