// Every server here is the test's own, on a free loopback port, and ends with the test.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { test as base, expect, vi } from 'vitest';
import { inRoot } from '../../scripts/common.mjs';
import { findRedisServer } from './redis-server.mjs';

export const REDIS_SERVER = findRedisServer();

export const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 10 });

/** JSON writes a double in full, so equal text is equal bits. */
export const withoutTimes = (text) => text.replace(/"elapsedMs": ?[\d.e-]+/g, '');

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/** A port that was ours a moment ago, and is now closed. */
export async function closedPort() {
  const server = createServer();
  const port = await listen(server);
  await once(server.close(), 'close');
  return port;
}

export class Site {
  readonly folder = fs.mkdtempSync(join(tmpdir(), 'quasipath-cluster-'));
  private readonly running = [];
  port;
  server;
  /** The test's own view of Redis. */
  redis;

  constructor(readonly password = `secret/${randomUUID()}`) {}

  get url() {
    return `redis://:${encodeURIComponent(this.password)}@127.0.0.1:${this.port}`;
  }

  spawn(command, args, env) {
    const child = spawn(command, args, { cwd: this.folder, env });
    const run = { child, stdout: '', stderr: '', code: undefined, finished: undefined };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        run[name] += text;
      });
    }
    child.stdin.on('error', () => {});
    run.finished = once(child, 'close').then(([code, signal]) => {
      run.code = code ?? signal;
      return { code: run.code, stdout: run.stdout, stderr: run.stderr };
    });
    this.running.push(run);
    return run;
  }

  /** Starts Redis; after the first time, on the same port and files. */
  async startRedis(...settings) {
    this.port ??= await closedPort();
    const place = ['--port', `${this.port}`, '--bind', '127.0.0.1', '--dir', this.folder];
    const args = [...place, '--save', '', '--requirepass', this.password, ...settings];
    const server = this.spawn(REDIS_SERVER.command, args, REDIS_SERVER.env);
    this.server = server;
    await until(() => /Ready to accept/i.test(server.stdout) || server.code !== undefined);
    expect(server.code, server.stdout).toBeUndefined();
    this.redis = new Redis(this.url).on('error', () => {});
  }

  async killRedis() {
    this.redis.disconnect();
    this.server.child.kill('SIGKILL');
    await this.server.finished;
  }

  quasipath(args, { env = {}, root = inRoot() } = {}) {
    const main = join(root, 'dist/cli/main.js');
    return this.spawn(process.execPath, [main, ...args], { ...process.env, ...env });
  }

  async worker(flags = [], options = {}) {
    const run = this.quasipath(
      ['worker', '--redis', this.url, '--threads', '1', ...flags],
      options,
    );
    await until(() => run.stderr.includes('ready on') || run.code !== undefined);
    expect(run.code, run.stderr).toBeUndefined();
    return run;
  }

  /** Stops a worker, and gives the counts of what it did. */
  async retire(worker) {
    worker.child.kill('SIGTERM');
    const { code, stderr } = await worker.finished;
    expect(code, stderr).toBe(0);
    const [, trades, parts] = /whole trades: (\d+), parts of trades: (\d+)/.exec(stderr);
    return { trades: Number(trades), parts: Number(parts) };
  }

  /** Runs `price` on a request, or `book` on an array of them. */
  local(input, flags = [], options = {}) {
    const isBook = Array.isArray(input);
    const run = this.quasipath([isBook ? 'book' : 'price', '-', '--json', ...flags], options);
    run.child.stdin.end(
      [input]
        .flat()
        .map((request) => JSON.stringify(request))
        .join('\n'),
    );
    return run;
  }

  remote(input, flags = [], options = {}) {
    return this.local(input, ['--redis', this.url, ...flags], options);
  }

  /** The ids of the jobs that are waiting, or active. */
  async jobs(state) {
    const [key] = await this.redis.keys(`quasipath:*:${state}`);
    return key ? this.redis.lrange(key, 0, -1) : [];
  }

  /** The keys of jobs and callers: all but the roster and each queue's few fixed keys. */
  async litter() {
    const keys = await this.redis.keys('*');
    return keys.filter(
      (key) => !/:(workers|meta|id|events|marker|stalled|stalled-check)$/.test(key),
    );
  }

  /** A copy of the built package, with `edit` applied to its code and without some packages. */
  installation({ edit = (code) => code, without = [] }) {
    const root = fs.mkdtempSync(join(this.folder, 'package-'));
    for (const name of ['dist', 'package.json']) {
      const filter = (path) => !/(\.d\.ts|cjs)$/.test(path);
      fs.cpSync(inRoot(name), join(root, name), { recursive: true, filter });
    }
    for (const name of fs.readdirSync(join(root, 'dist'), { recursive: true })) {
      const file = join(root, 'dist', name);
      if (file.endsWith('.js')) fs.writeFileSync(file, edit(fs.readFileSync(file, 'utf8')));
    }
    fs.mkdirSync(join(root, 'node_modules'));
    const packages = fs
      .readdirSync(inRoot('node_modules'))
      .filter((name) => !without.includes(name));
    for (const path of ['prebuilds', 'build', ...packages.map((name) => `node_modules/${name}`)]) {
      fs.symlinkSync(inRoot(path), join(root, path));
    }
    return root;
  }

  async close() {
    this.redis?.disconnect();
    // Last in, first out, so that no client outlives its server.
    for (const { child, finished } of this.running.toReversed()) {
      child.kill('SIGKILL');
      await finished;
    }
    fs.rmSync(this.folder, { recursive: true, force: true });
    // No test, whatever goes wrong in it, may show the password.
    const output = this.running.map(({ stdout, stderr }) => stdout + stderr).join('');
    expect(output).not.toContain(this.password.split('/')[1]);
  }
}

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's needs from this pattern.
  site: async ({}, use) => {
    const site = new Site();
    await use(site);
    await site.close();
  },
});

/** Both runs ended alike, with the same bits in every figure. */
export async function expectSameBits(remote, local, code = 0) {
  const [actual, expected] = await Promise.all([remote.finished, local.finished]);
  expect([actual.code, expected.code], actual.stderr + expected.stderr).toEqual([code, code]);
  expect(expected.stdout).toMatch(/"value": ?\d/);
  expect(withoutTimes(actual.stdout)).toBe(withoutTimes(expected.stdout));
}
