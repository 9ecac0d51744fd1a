import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { prebuildFile } from '../../lib/core/addon-file.js';
import { binOf, inRoot, root } from '../../scripts/common.mjs';
import { BACKENDS } from '../cores.js';
import {
  EUROPEAN,
  gitUrlOfTree,
  priceIn,
  readmeExample,
  scratchFolders,
  succeed,
  writeFiles,
} from './consumer.mjs';

const folder = scratchFolders();
const INSTALLED = 'node_modules/quasipath';

/** Reaches Eigen as well as the kernels. */
const BASKET = {
  model: { ...EUROPEAN.model, spot: [100, 90, 110], correlation: 0.4 },
  product: { type: 'asian', right: 'call', strike: 100, maturity: 1, fixings: [0.1, 0.3, 0.4, 1] },
  method: { construction: 'pca', points: 1024 },
};

let tarball;
/** The same package, with a prebuild that this machine cannot load. */
let foreignTarball;

beforeAll(() => {
  const packed = folder();
  const { stdout } = succeed(root, 'npm', ['pack', '--json', '--pack-destination', packed]);
  tarball = join(packed, JSON.parse(stdout)[0].filename);
  succeed(packed, 'tar', ['-xzf', tarball]);
  fs.writeFileSync(prebuildFile(join(packed, 'package')), 'for another system');
  foreignTarball = join(packed, 'foreign.tgz');
  succeed(packed, 'tar', ['-czf', foreignTarball, 'package']);
});

function install(source, flags = [], env = {}) {
  const project = folder({ 'package.json': '{ "name": "consumer", "private": true }' });
  const args = ['install', '--prefer-offline', '--foreground-scripts', ...flags, source];
  // The headers that this tree has vendored spare each install a download.
  const eigen = { EIGEN3_INCLUDE_DIR: inRoot('vendor/eigen') };
  const { stdout, stderr } = succeed(project, 'npm', args, { ...eigen, ...env });
  const has = (path) => fs.existsSync(join(project, INSTALLED, path));
  return { project, has, output: stdout + stderr };
}

function expectNative(project) {
  const { value } = priceIn(root, { request: BASKET });
  for (const form of ['import', 'require']) {
    const result = priceIn(project, { form, request: BASKET });
    expect(result).toMatchObject({ backend: 'native', value, stderr: '' });
  }

  const example = join(INSTALLED, 'examples/asian-basket.json');
  const command = succeed(project, 'node_modules/.bin/quasipath', ['price', example, '--json']);
  expect(JSON.parse(command.stdout).backend).toBe('native');

  writeFiles(project, { 'readme.mjs': readmeExample() });
  // Falling back to another core would warn.
  expect(succeed(project, process.execPath, ['readme.mjs']).stderr).toBe('');
}

describe('the tarball', () => {
  test('satisfies publint', () => {
    const { stdout } = succeed(root, 'npx', ['--no', '--', 'publint', 'run', '--strict', tarball]);
    expect(stdout).toMatch('All good');
  });

  test('runs on its prebuild, compiles nothing, and carries its notices', () => {
    const { project, has } = install(tarball);
    expectNative(project);
    expect(has('build')).toBe(false);
    const notices = ['LICENSE', 'THIRD-PARTY-NOTICES.md', 'dist/BUNDLED-NOTICES.txt'];
    expect(notices.filter(has)).toEqual(notices);
  });

  let withoutScripts;
  beforeAll(() => {
    withoutScripts = install(tarball, ['--ignore-scripts']).project;
  });

  test('runs natively with --ignore-scripts', () => expectNative(withoutScripts));

  test.each(['import', 'require'])('shows the source of an uncaught error, by %s', (form) => {
    const code = `Promise.resolve(${form}('quasipath')).then(({ priceSync }) => priceSync({}))`;
    const run = () =>
      succeed(withoutScripts, process.execPath, ['--enable-source-maps', '-e', code]);
    expect(run).toThrow(/quasipath\/lib\/\w+\.ts:\d+\n +return new QuasipathError\(/);
    expect(run).toThrow(/at computePrice .*quasipath\/lib\/pricing\/price\.ts/);
  });

  test('has types for import and for require', () => {
    const consumer = (name) => `
      import { integrate, price, QuasipathError } from '${name}';
      export const value: Promise<number> = price(${JSON.stringify(EUROPEAN)}).then((r) => r.value);
      // A declaration file must be able to name these types.
      export const inferred = price({ ...${JSON.stringify(EUROPEAN)} as const, greeks: ['delta'] });
      export const mean = integrate((x) => x[0], { dimension: 1 });
      export const functions = { price, integrate };
      export const path = (error: QuasipathError): string => error.path;
      // @ts-expect-error A value is a number.
      export const text: Promise<string> = price(${JSON.stringify(EUROPEAN)}).then((r) => r.value);
      // @ts-expect-error There is no such right.
      price(${JSON.stringify(EUROPEAN).replace('"call"', '"straddle"')});`;
    // Under node16, CommonJS may not import declarations that are an ES module's.
    const compilerOptions = { module: 'node16', target: 'es2022', strict: true, declaration: true };
    const project = writeFiles(withoutScripts, {
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'main.mts': consumer('quasipath'),
      'main.cts': consumer('quasipath'),
      'browser.mts': consumer('quasipath/js'),
      'wasm.mts': consumer('quasipath/wasm'),
      'browser.cts': consumer('quasipath/js'),
    });
    const tsc = [binOf('typescript', 'tsc'), '--listFiles'];
    const { stdout } = succeed(project, process.execPath, tsc);
    for (const file of ['index', 'js', 'wasm', 'cjs/index', 'cjs/js']) {
      expect(stdout).toMatch(`${INSTALLED}/dist/${file}.d.ts`);
    }
  });
});

describe('where no prebuild fits', () => {
  test('installing compiles with cmake-js', () => {
    const { project, has } = install(foreignTarball);
    expect(has('build/cmake/Release/quasipath.node')).toBe(true);
    expectNative(project);
  });

  test('without CMake, installing compiles with node-gyp, to the same bits', () => {
    const tools = folder({ cmake: '#!/bin/sh\nexit 127\n' });
    fs.chmodSync(join(tools, 'cmake'), 0o755);
    const PATH = tools + delimiter + process.env.PATH;
    const { project, has } = install(foreignTarball, [], { PATH });
    expect([has('build/config.gypi'), has('build/cmake')]).toEqual([true, false]);
    expectNative(project);
  });

  test('without a compiler, installing warns once and the next fastest core prices', () => {
    const { project, output } = install(foreignTarball, [], { CXX: join(folder(), 'absent') });
    expect(output.match(/quasipath: warning/g)).toHaveLength(1);
    const { backend, value, standardError, stderr } = priceIn(project);
    expect(backend).toBe(BACKENDS[1]);
    expect(Math.abs(value - priceIn(root).value)).toBeLessThan(0.01 * standardError);
    expect(stderr.match(/build-addon\.mjs/g)).toHaveLength(1);
  });
});

test('a git URL installs and runs natively without the WebAssembly toolchain', () => {
  const env = { QUASIPATH_WASM_CXX: join(folder(), 'absent'), QUASIPATH_REQUIRE_WASM: '' };
  expectNative(install(gitUrlOfTree(folder()), [], env).project);
});
