import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { installedCopy, pinnedDownload, vendorEigen } from '../../scripts/eigen.mjs';
import { scratchFolders, succeed } from './consumer.mjs';

const folder = scratchFolders();
const destination = () => join(folder(), 'vendor/eigen');

const headers = (minor, prefix = '') => ({
  [`${prefix}Eigen/Core`]: 'core',
  [`${prefix}Eigen/src/Core/util/Macros.h`]: `#define EIGEN_WORLD_VERSION 3\n#define EIGEN_MAJOR_VERSION ${minor}\n`,
});

const release = folder(headers(4, 'eigen-3.4.0/'));
succeed(release, 'tar', ['-czf', 'release.tar.gz', 'eigen-3.4.0']);
const archive = readFileSync(join(release, 'release.tar.gz'));
const sha256 = createHash('sha256').update(archive).digest('hex');

const server = createServer(({ url }, response) => {
  if (url === '/release') response.end(archive);
  else if (url === '/altered') response.end(Buffer.concat([archive, Buffer.from([0])]));
  else response.writeHead(404).end();
});
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => server.close());
afterEach(() => vi.unstubAllEnvs());

const download = (path) => (scratch) =>
  pinnedDownload(scratch, { url: `http://127.0.0.1:${server.address().port}${path}`, sha256 });

test('a download with the pinned hash is vendored, once', async () => {
  const vendored = destination();
  expect(await vendorEigen(vendored, { mirror: download('/release') })).toBe('mirror');
  expect(readFileSync(join(vendored, 'Eigen/Core'), 'utf8')).toBe('core');
  expect(await vendorEigen(vendored, { mirror: download('/missing') })).toBeUndefined();
});

test('a download with another hash is refused, and every failed route is named', async () => {
  const vendored = destination();
  const routes = { first: download('/missing'), second: download('/altered') };
  await expect(vendorEigen(vendored, routes)).rejects.toThrow(
    /EIGEN3_INCLUDE_DIR.*first: .*404.*second: expected SHA-256/s,
  );
  expect(existsSync(vendored)).toBe(false);
});

test('another version of Eigen is passed over for the next route', async () => {
  const routes = { old: () => folder(headers(3)), mirror: download('/release') };
  expect(await vendorEigen(destination(), routes)).toBe('mirror');
});

test('EIGEN3_INCLUDE_DIR names the installed copy', () => {
  const installed = folder(headers(4));
  vi.stubEnv('EIGEN3_INCLUDE_DIR', installed);
  expect(installedCopy()).toBe(installed);
});
