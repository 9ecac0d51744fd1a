import { createServer } from 'node:net';
import { describe, expect } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { inRoot } from '../../scripts/common.mjs';
import { addon } from '../cores.js';
import { QUOTED_CMO } from '../server/serving.js';
import { asian } from './requests.js';
import { closedPort, expectSameBits, listen, REDIS_SERVER, test, until } from './support.js';

/** Minutes of work, which no test lets finish. */
const ENDLESS = asian(2 ** 26);
const IMPATIENT = ['--redis-wait', '2'];

/** Stops a worker at a moment when it holds a job, and gives that job's key. */
async function freezeInMidJob(site, worker, id) {
  return until(async () => {
    worker.child.kill('SIGSTOP');
    // Whatever it had already sent to Redis arrives meanwhile.
    await new Promise((resolve) => setTimeout(resolve, 100));
    for (const lock of await site.redis.keys('quasipath:*:lock')) {
      const job = lock.slice(0, -':lock'.length);
      if ((await site.redis.hget(job, 'pb')) === id) return job;
    }
    worker.child.kill('SIGCONT');
    return false;
  });
}

describe.skipIf(!REDIS_SERVER).concurrent('with Redis', () => {
  test('a killed worker and a restarted Redis change no bit', async ({ site }) => {
    const request = asian(2 ** 17);
    await site.startRedis('--appendonly', 'yes');
    const victim = await site.worker();
    const { id } = JSON.parse((await site.redis.zrange('quasipath:workers', 0, '-1'))[0]);
    const survivors = await Promise.all([site.worker(), site.worker()]);
    const caller = site.remote(request, ['--redis-wait', '120']);
    await until(async () => (await site.jobs('wait')).length > 0);
    const job = await freezeInMidJob(site, victim, id);
    victim.child.kill('SIGKILL');
    await victim.finished;

    expect(await site.redis.keys('*:plan:*')).toHaveLength(1);
    expect(await site.redis.exists(job)).toBe(1);
    await site.killRedis();
    await until(() => survivors.every(({ stderr }) => stderr.includes('lost Redis')));
    expect(caller.code).toBeUndefined();
    await site.startRedis('--appendonly', 'yes');
    expect(site.server.stdout).toMatch(/DB loaded from append only file/);

    await expectSameBits(caller, site.local(request));
    for (const worker of survivors) expect((await site.retire(worker)).parts).toBeGreaterThan(0);
    expect(await site.litter()).toEqual([]);
  });

  test('a Redis that comes back empty is filled again', async ({ site }) => {
    const request = asian(2 ** 16);
    await site.startRedis();
    const worker = await site.worker();
    const caller = site.remote(request, ['--redis-wait', '120']);
    await until(async () => (await site.jobs('wait')).length > 0);
    worker.child.kill('SIGSTOP');
    await site.killRedis();
    await site.startRedis();
    worker.child.kill('SIGCONT');
    await expectSameBits(caller, site.local(request));
  });

  test('a book goes by trade, and its large trade by range', async ({ site }) => {
    const small = Array.from({ length: 40 }, (_, seed) => ({
      ...asian(undefined, { seed, construction: seed % 2 ? 'auto' : 'pca' }),
      ...(seed % 10 === 0 && { greeks: ['delta', 'vega'] }),
    }));
    const bad = { ...asian(16), product: { type: 'european', right: 'call', strike: 'high' } };
    const book = [...small.slice(0, 20), asian(2 ** 18), bad, ...small.slice(20)];
    await site.startRedis();
    const workers = await Promise.all([site.worker(), site.worker()]);
    await expectSameBits(site.remote(book), site.local(book), 3);
    const [one, other] = await Promise.all(workers.map((worker) => site.retire(worker)));
    expect(one.trades + other.trades).toBeGreaterThanOrEqual(41);
    expect(Math.min(one.parts, other.parts)).toBeGreaterThan(0);
    expect(await site.litter()).toEqual([]);
    const [events] = await site.redis.keys('*:events');
    // Redis trims a stream by whole nodes of 100 entries.
    expect(await site.redis.xlen(events)).toBeLessThanOrEqual(110);
  });

  test("a desk's book with its market, and a CMO's spread, have the same bits", async ({
    site,
  }) => {
    const [desk, market] = ['desk', 'market'].map((name) => inRoot(`examples/${name}.csv`));
    const book = [
      'book',
      desk,
      '--market',
      market,
      '--keep-columns',
      'counterparty',
      '--tolerance',
      '2%',
      '--json',
    ];
    await site.startRedis();
    const worker = await site.worker();
    const remote = site.quasipath([...book, '--redis', site.url]);
    await expectSameBits(remote, site.quasipath(book));
    expect(remote.stdout).toMatch(/"total":\{"currency":"USD".*"trades":3/);
    await expectSameBits(site.remote([QUOTED_CMO]), site.local([QUOTED_CMO]));
    const large = { ...QUOTED_CMO, method: { construction: 'bridge', points: 2 ** 14 } };
    await expectSameBits(site.remote(large), site.local(large));
    const { trades, parts } = await site.retire(worker);
    expect(trades).toBe(9);
    expect(parts).toBeGreaterThan(0);
  });

  test('the JS core has its own workers, and a tolerance with Greeks has the same bits', async ({
    site,
  }) => {
    const request = { ...asian(undefined, { tolerance: { relative: 2e-3 } }), greeks: ['delta'] };
    const flags = ['--backend', 'js'];
    await site.startRedis();
    const [js, native] = await Promise.all([site.worker(flags), site.worker()]);
    const caller = site.remote(request, flags);
    await expectSameBits(caller, site.local(request, flags));
    expect(caller.stderr).toMatch(/warning: 1 worker refuses this job.*same --backend/);
    expect((await site.retire(js)).parts).toBeGreaterThan(0);
    expect(await site.retire(native)).toEqual({ trades: 0, parts: 0 });
  });

  test('a worker of another version refuses the job', async ({ site }) => {
    const edit = (code) => code.replaceAll(`"${manifest.version}"`, '"99.0.0"');
    await site.startRedis();
    const worker = await site.worker([], { root: site.installation({ edit }) });
    const { code, stdout, stderr } = await site.remote(asian(2 ** 16), IMPATIENT).finished;
    expect([code, stdout]).toEqual([4, '']);
    expect(stderr).toMatch(/no worker for this job.*refuses.*Quasipath 99\.0\.0.*one version/);
    expect(stderr).toContain(`Quasipath ${manifest.version}`);
    expect(await site.retire(worker)).toEqual({ trades: 0, parts: 0 });
  });

  test.skipIf(addon.instructionSets().length < 2)(
    'QUASIPATH_SIMD joins a mixed cluster',
    async ({ site }) => {
      const [best, baseline] = [0, -1].map((at) => ({
        env: { QUASIPATH_SIMD: addon.instructionSets().at(at) },
      }));
      const request = asian(2 ** 12);
      await site.startRedis();
      const worker = await site.worker([], baseline);
      const refused = await site.remote(request, IMPATIENT, best).finished;
      expect(refused).toMatchObject({ code: 4, stderr: expect.stringContaining('QUASIPATH_SIMD') });
      await expectSameBits(site.remote(request, [], baseline), site.local(request, [], baseline));
      expect((await site.retire(worker)).parts).toBeGreaterThan(0);
    },
  );

  test('with no worker, price and book say so', async ({ site }) => {
    await site.startRedis();
    const runs = [asian(16), [asian(16)]].map((input) => site.remote(input, IMPATIENT).finished);
    for (const { code, stdout, stderr } of await Promise.all(runs)) {
      expect([code, stdout]).toEqual([4, '']);
      expect(stderr).toMatch(/no worker for this job on Redis at 127.*quasipath worker --redis/);
    }
    expect(await site.litter()).toEqual([]);
  });

  test('the caller gives up when its only worker dies', async ({ site }) => {
    await site.startRedis();
    const worker = await site.worker();
    const caller = site.remote(ENDLESS, IMPATIENT);
    await until(async () => (await site.jobs('wait')).length > 0);
    worker.child.kill('SIGKILL');
    expect(await caller.finished).toMatchObject({
      code: 4,
      stderr: expect.stringContaining('no worker'),
    });
    expect(await site.jobs('wait')).toEqual([]);
  });

  test('the caller gives up when Redis stays away, and the worker still stops', async ({
    site,
  }) => {
    await site.startRedis();
    const worker = await site.worker();
    const caller = site.remote([ENDLESS], IMPATIENT);
    await until(async () => (await site.redis.keys('*:plan:*')).length > 0);
    await site.killRedis();
    expect(await caller.finished).toMatchObject({
      code: 4,
      stderr: expect.stringContaining('error: lost Redis'),
    });
    await site.retire(worker);
  });

  test.for([
    ['price', ENDLESS],
    ['book', [ENDLESS, ENDLESS]],
  ])('Ctrl-C on %s cancels the queued work', async ([, input], { site }) => {
    await site.startRedis();
    const worker = await site.worker();
    const caller = site.remote(input);
    await until(async () => (await site.jobs('wait')).length > 100);
    // Had it been killed instead, its keys would expire.
    const keys = await site.redis.keys('quasipath:caller:*');
    expect(keys.length).toBeGreaterThan(1);
    for (const key of keys) expect(await site.redis.pttl(key)).not.toBe(-1);
    // The caller empties the queue itself, with no help from a worker.
    worker.child.kill('SIGSTOP');
    caller.child.kill('SIGINT');
    expect((await caller.finished).code).toBe(130);
    expect(await site.jobs('wait')).toEqual([]);
    worker.child.kill('SIGCONT');
    await until(async () => (await site.litter()).length === 0);
  });

  test('a Redis that is full, or wants another password or database, is reported', async ({
    site,
  }) => {
    await site.startRedis();
    const failure = async (url, env = {}) => {
      const { code, stderr } = await site.local(asian(16), ['--redis', url], { env }).finished;
      expect(code, stderr).toBe(4);
      return stderr;
    };
    const bare = `redis://127.0.0.1:${site.port}`;
    const [none, wrong, database] = await Promise.all([
      failure(bare),
      failure(site.url.replace('@', 'x@'), { DEBUG: '*' }),
      failure(`${site.url}/99`),
    ]);
    expect(none).toMatch(/NOAUTH.*QUASIPATH_REDIS_PASSWORD/);
    expect(wrong).toMatch('WRONGPASS');
    expect(database).toMatch('DB index is out of range');
    await site.redis.config('SET', 'maxmemory', '1');
    expect(await failure(bare, { QUASIPATH_REDIS_PASSWORD: site.password })).toMatch('OOM');
  });
});

describe.concurrent('without Redis', () => {
  test('every command says that nothing listens', async ({ site }) => {
    site.port = await closedPort();
    const worker = site.quasipath(['worker', '--redis', site.url]);
    for (const run of [worker, site.remote(asian(16)), site.remote([asian(16)])]) {
      const { code, stdout, stderr } = await run.finished;
      expect([code, stdout]).toEqual([4, '']);
      expect(stderr).toMatch(/^error: cannot use Redis at 127\.0\.0\.1:\d+: .*ECONNREFUSED.*\n$/);
    }
  });

  test('a server that never answers is given up', async ({ site }) => {
    const server = createServer((socket) => socket.resume().on('error', () => {}));
    site.port = await listen(server);
    const { code, stderr } = await site.remote(asian(16), IMPATIENT).finished;
    server.close();
    expect([code, stderr]).toEqual([4, expect.stringContaining('no answer in 2 s')]);
  });

  test('a mistyped URL or flag is refused without the password', async ({ site }) => {
    site.port = await closedPort();
    const mistakes = [
      ['worker', '--redis', site.url.replace('%2F', '/')],
      ['worker', '--redis', site.url, `--reddis=${site.url}`],
      [`--redis=${site.url}`, 'worker'],
      ['price', '-', '--threads', site.url],
      ['book', site.url],
    ];
    const runs = await Promise.all(mistakes.map((args) => site.quasipath(args).finished));
    expect(runs.map(({ code }) => code)).toEqual([2, 2, 2, 2, 2]);
    expect(runs[0].stderr).toMatch('--redis: expected a URL such as redis://host:6379');
  });

  test('without the optional packages, only the cluster is missing', async ({ site }) => {
    site.port = await closedPort();
    const root = site.installation({ without: ['bullmq', 'ioredis'] });
    const [local, remote] = await Promise.all([
      site.local(asian(16), [], { root }).finished,
      site.remote(asian(16), [], { root }).finished,
    ]);
    expect(local).toMatchObject({ code: 0, stderr: '' });
    expect(remote).toMatchObject({
      code: 4,
      stderr: expect.stringContaining('npm install bullmq'),
    });
  });
});
