// Cross-compiles the addon for Windows x64. Clang compiles it, because MinGW's GCC does not align
// the stack for AVX; that GCC links it, with its libraries inside, so that it needs no other DLL.
import { inRoot, output, run } from './common.mjs';
import { addonSources, compileObjects } from './cross-compile.mjs';

const FOLDER = 'build/windows';
const TRIPLE = 'x86_64-w64-mingw32';
const LINKER = `${TRIPLE}-g++-posix`;

export async function buildForWindows() {
  const headers = output(LINKER, ['-print-file-name=include/c++']);
  const folders = [
    ...[headers, `${headers}/${TRIPLE}`],
    ...['node_modules/node-addon-api', 'node_modules/node-api-headers/include'],
  ];
  const objects = await compileObjects({
    compiler: 'clang++-16',
    flags: [
      ...[`--target=${TRIPLE}`, '-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-nostdinc++'],
      ...folders.flatMap((folder) => ['-isystem', folder]),
    ],
    sources: addonSources(),
    folder: FOLDER,
  });
  const [imports, addon] = [`${FOLDER}/libnode.a`, `${FOLDER}/quasipath.node`];
  const symbols = 'node_modules/node-api-headers/def/node_api.def';
  run(`${TRIPLE}-dlltool`, ['--input-def', symbols, '--output-lib', imports]);
  // The linker warns of a "duplicate section" for each standard exception's type, which GCC pads.
  run(LINKER, ['-shared', '-static', '-s', ...objects, imports, '-o', addon]);
  return inRoot(addon);
}
