// Works round a fault in npm 11 and earlier. To prepare a git URL, npm runs `npm install` in a
// temporary clone. That inherits `--global`, and so puts a link to the clone in the very place where
// the package is to be unpacked; then the clone is deleted.
//
// Whatever npm had unpacked there by then is lost. That is nothing, because package.json has
// `bundleDependencies`: npm unpacks such a package before any of its dependencies.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root } from './common.mjs';

/** Puts the empty folder back. A link that a user asked for, as by `npm link`, is left alone. */
export function undoGlobalLink() {
  const { _PACOTE_NO_PREPARE_: gitUrls, npm_config_global_prefix: prefix } = process.env;
  if (!gitUrls || !prefix) return;
  const packages = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const place = join(prefix, packages, readJson('package.json').name);
  if (!existsSync(place) || !lstatSync(place).isSymbolicLink()) return;
  if (realpathSync(place) !== root) return;
  unlinkSync(place);
  mkdirSync(place);
}
