// Checks the style of every source file, or with --write mends it.
import { binOf, filesUnder, run, whenMain } from './common.mjs';
import { installDependencies } from './dependencies.mjs';

await whenMain(import.meta.url, ([flag]) => {
  const write = flag === '--write';
  installDependencies();
  const biome = binOf('@biomejs/biome', 'biome');
  run(process.execPath, [biome, 'check', write ? '--write' : '--error-on-warnings']);

  const sources = ['native', 'test', 'bench']
    .flatMap(filesUnder)
    .filter((file) => /\.(cpp|cc|h|hpp)$/.test(file));
  const mode = write ? ['-i'] : ['--dry-run', '--Werror'];
  if (sources.length > 0) run('clang-format', [...mode, ...sources]);
});
