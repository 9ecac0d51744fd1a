// Makes esbuild's files easy to read in a stack trace, quick to load and small.
import * as fs from 'node:fs';
import { inRoot } from './common.mjs';

const LINK_TO_MAP = /^\/\/# sourceMappingURL=.*\n/m;

/** Tables of numbers and the WebAssembly binary are large, and in no stack trace. */
const isOwnCode = (source) => !/node_modules|sequences\/\w+-table\.ts$|binary\.ts$/.test(source);

/** The folder of lib/ that gives a file most of its code. */
function mainPartOf({ inputs }) {
  const sizes = new Map();
  for (const [source, { bytesInOutput }] of Object.entries(inputs)) {
    const part = source.match(/^lib\/([\w-]+)/)?.[1];
    if (part) sizes.set(part, (sizes.get(part) ?? 0) + (isOwnCode(source) ? bytesInOutput : 0));
  }
  return [...sizes].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 'helpers';
}

/** esbuild leaves Greek letters in comments, and one is enough to slow Node's reading of a file. */
const inAscii = (code) =>
  code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** The package holds its own sources once, in lib/. A map marks the others as empty. */
function withoutSources(text) {
  const map = JSON.parse(text);
  map.sourcesContent = map.sources.map((file) => (isOwnCode(file) ? null : ''));
  return JSON.stringify(map);
}

/** Such as the plotting library. Its map would be as large, and point to files that are not there. */
function isThirdParty({ inputs, bytes }) {
  const foreign = Object.entries(inputs).filter(([source]) => source.includes('node_modules'));
  return foreign.reduce((sum, [, { bytesInOutput }]) => sum + bytesInOutput, 0) > 0.9 * bytes;
}

/** Also renames each `chunk-HASH.js` for what it holds, as `pricing-HASH.js`. Gives the new metafile. */
export function tidyBundles(metafile) {
  const renamed = (text) =>
    text.replace(/chunk-(\w{8})\.js/g, (name, hash) => {
      const output = metafile.outputs[`dist/chunks/${name}`];
      return output ? `${mainPartOf(output)}-${hash}.js` : name;
    });
  const rewrite = (file, tidy) => {
    const text = fs.readFileSync(inRoot(file), 'utf8');
    fs.rmSync(inRoot(file));
    fs.writeFileSync(inRoot(renamed(file)), tidy(text));
  };
  for (const [file, output] of Object.entries(metafile.outputs)) {
    if (file.endsWith('.map')) continue;
    const isMapped = !isThirdParty(output);
    rewrite(file, (code) => inAscii(renamed(isMapped ? code : code.replace(LINK_TO_MAP, ''))));
    if (isMapped) rewrite(`${file}.map`, withoutSources);
    else fs.rmSync(inRoot(`${file}.map`));
  }
  return JSON.parse(renamed(JSON.stringify(metafile)));
}
