// Collects the licences of the packages that esbuild copied into dist/.
import { readdirSync, readFileSync } from 'node:fs';
import { inRoot, readJson } from './common.mjs';

const RULE = '='.repeat(80);

function bundledFiles({ outputs }) {
  const inputs = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  return inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file);
}

function licenceOf(folder) {
  const names = readdirSync(inRoot(folder)).filter((name) => /^(licen[cs]e|notice)/i.test(name));
  if (names.length === 0) throw new Error(`${folder} is bundled, but has no licence file`);
  return names.map((name) => readFileSync(inRoot(folder, name), 'utf8').trim()).join('\n\n');
}

/** Each distinct licence text once, under the packages that it covers. */
export function bundledNotices(metafile) {
  const folders = bundledFiles(metafile).flatMap(
    (file) => file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  const packagesByLicence = new Map();
  for (const folder of [...new Set(folders)].sort()) {
    const { name, version } = readJson(`${folder}/package.json`);
    const licence = licenceOf(folder);
    packagesByLicence.set(licence, `${packagesByLicence.get(licence) ?? ''}${name} ${version}\n`);
  }
  const sections = [...packagesByLicence].map(([text, names]) => `${RULE}\n${names}\n${text}\n`);
  return ['The files in this folder include code from these packages.\n', ...sections].join('\n');
}
