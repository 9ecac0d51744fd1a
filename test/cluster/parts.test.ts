import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { hideCredentials, nameOf, parseAddress, reasonOf } from '../../lib/cluster/address.js';
import { buildOf } from '../../lib/cluster/build.js';
import { decodePlan, encodePlan } from '../../lib/cluster/codec.js';
import { gate } from '../../lib/cluster/gate.js';
import { rangesPerJob, splittingCore } from '../../lib/cluster/split.js';
import { sumRanges } from '../../lib/cluster/tasks.js';
import { jsCore } from '../../lib/core/js/index.js';
import { SEQUENCES } from '../../lib/core/sequence-plan.js';
import { computePrice } from '../../lib/pricing/price.js';
import { root } from '../../scripts/common.mjs';
import { CORES, run } from '../cores.js';
import { W3, W4, W5 } from '../pricing/requests.js';
import { asian, firstSums } from './requests.js';

const seeded = { seed: 6 };
const native = CORES[0].core;

describe('addresses', () => {
  test.each([
    ['redis://host', { host: 'host', port: 6379, db: 0, tls: false }],
    ['rediss://[::1]:7000/3', { host: '::1', port: 7000, db: 3, tls: true }],
    ['redis://desk:p%2Fq@host/', { username: 'desk', password: 'p/q' }],
    ['redis://:a@b@host', { host: 'host', password: 'a@b' }],
    ['redis://word@host', { password: 'word' }],
  ])('%s', (url, expected) => {
    expect(parseAddress(url)).toMatchObject(expected);
  });

  test("the environment's password serves only where the URL has none", () => {
    expect(parseAddress('redis://desk@host', 'x')).toMatchObject({
      username: 'desk',
      password: 'x',
    });
    expect(parseAddress('redis://:y@host', 'x').password).toBe('y');
  });

  test.each([
    '',
    'host:6379',
    'http://host',
    'redis://',
    'redis://host/db',
    'redis://u:12/3@host',
    'redis://u:12#3@host',
    'redis://:%@host',
  ])('"%s" is refused', (url) =>
    expect(() => parseAddress(url)).toThrow('--redis: expected a URL'),
  );

  test('no password shows, however badly it is escaped', () => {
    const noise = fc.string({ unit: fc.constantFrom(...'@:/?#%[] 1a'), maxLength: 4 });
    const hidden = (before, after) => {
      const url = `redis://desk:${before}hunter${after}@host:7000`;
      let shown: string;
      try {
        shown = nameOf(parseAddress(url));
      } catch (error) {
        shown = error.message;
      }
      expect(shown + hideCredentials(`unknown option '--to=${url}'`)).not.toContain('hunter');
    };
    fc.assert(fc.property(noise, noise, hidden), { ...seeded, numRuns: 2000 });
  });

  test('a password that Redis repeats is dropped', () => {
    const address = parseAddress('redis://:hunter@host');
    const echo = new Error("ERR unknown command 'auth', with args beginning with: 'hunt");
    expect(reasonOf(echo, address)).toBe("ERR unknown command 'auth'");
    expect(reasonOf(new Error('bad hunter'), address)).toBe('bad ***');
  });
});

describe('plans', () => {
  test.each([[asian(64)], [W3], [W4], [W5]])('come back bit for bit (%#)', (request) => {
    const { plan } = firstSums(request);
    expect(decodePlan(encodePlan(plan))).toEqual(plan);
  });

  test.each(SEQUENCES)('with %s points come back bit for bit', (sequence) => {
    const { plan } = firstSums(asian(64, { sequence }));
    expect(decodePlan(encodePlan(plan))).toEqual(plan);
  });

  test('that are cut short or oversized are refused', () => {
    const { plan } = firstSums(asian(64));
    const encoded = encodePlan(plan);
    const cut = (length) => {
      expect(() => decodePlan(encoded.subarray(0, length))).toThrow();
    };
    fc.assert(fc.property(fc.nat(encoded.length - 1), cut), seeded);
    const huge = encodePlan({ ...plan, program: { ...plan.program, rows: 2 ** 30 } });
    expect(() => decodePlan(huge)).toThrow('plan.program.rows');
  });
});

describe('splitting', () => {
  const team = (count, threads) => Array.from({ length: count }, () => ({ threads }));

  test('any team, answering in any order, gives the bits of one core', async () => {
    const work = firstSums(asian(4100));
    const expected = native.run(work, 1);
    const same = async (scheduler, count, threads) => {
      const plans = [];
      const dispatcher = {
        store: (encoded) => plans.push(decodePlan(encoded)),
        submit: async ({ ranges }) =>
          scheduler.schedule(Promise.resolve()).then(() => sumRanges(plans[0], ranges, native, {})),
      };
      const running = splittingCore(native, dispatcher, () => team(count, threads)).start(work, 1);
      expect(await scheduler.waitFor(running.result)).toEqual(expected);
      expect([plans.length, running.progress()]).toEqual([1, 1]);
    };
    const sizes = [fc.nat(20), fc.integer({ min: 1, max: 8 })];
    await fc.assert(fc.asyncProperty(fc.scheduler(), ...sizes, same), { ...seeded, numRuns: 8 });
  });

  test('one batch of a large trade has jobs for 64 workers of 16 threads', () => {
    const count = firstSums(asian(2 ** 24)).ranges.length / 3;
    const size = rangesPerJob(count, count * 0.5e6, team(64, 16));
    expect(size).toBeGreaterThanOrEqual(16 * 4);
    expect(count / size).toBeGreaterThanOrEqual(64 * 4);
  });
});

test('the probe repeats, and sees a change in the last bits', () => {
  const { probe } = buildOf(jsCore);
  run(computePrice(asian(16), 'js'), jsCore);
  expect(buildOf(jsCore).probe).toBe(probe);
  const nudged = (work) => jsCore.run(work, 1).map((x) => x * (1 + Number.EPSILON));
  expect(buildOf({ ...jsCore, run: nudged }).probe).not.toBe(probe);
});

test('a gate keeps its width and its order, through failures too', async () => {
  const inTurn = gate(2);
  const started = [];
  let running = 0;
  let most = 0;
  const work = (i) => async () => {
    started.push(i);
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    running--;
    if (i % 2) throw new Error('odd');
  };
  await Promise.allSettled([0, 1, 2, 3, 4, 5].map((i) => inTurn(work(i))));
  expect([started, most]).toEqual([[0, 1, 2, 3, 4, 5], 2]);
});

test('where redis-server cannot be had, the tests skip loudly, or fail if it is required', () => {
  const script = `
    import { findRedisServer } from './test/cluster/redis-server.mjs';
    console.log(findRedisServer(${JSON.stringify(join(tmpdir(), `quasipath-none-${process.pid}`))}));`;
  const attempt = (env) =>
    spawnSync(process.execPath, ['--input-type=module', '-e', script], {
      cwd: root,
      env: { PATH: join(root, 'docs'), ...env },
      encoding: 'utf8',
    });
  expect(attempt({})).toMatchObject({
    stdout: 'undefined\n',
    stderr: expect.stringContaining('SKIPPED'),
  });
  expect(attempt({ QUASIPATH_REQUIRE_REDIS: '1' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('could not be unpacked'),
  });
});
