// Each side of the queue, with the test playing the other.
import { Queue, Worker } from 'bullmq';
import { describe, expect } from 'vitest';
import { buildOf } from '../../lib/cluster/build.js';
import {
  decodeDoubles,
  decodePlan,
  digestOf,
  encodeDoubles,
  encodePlan,
} from '../../lib/cluster/codec.js';
import { KEYS, PREFIX, queueOf } from '../../lib/cluster/protocol.js';
import { enrol } from '../../lib/cluster/roster.js';
import { sumRanges } from '../../lib/cluster/tasks.js';
import { chooseCore } from '../../lib/core/native.js';
import { asian, firstSums } from './requests.js';
import { expectSameBits, REDIS_SERVER, test, until } from './support.js';

const core = chooseCore('native');
const build = buildOf(core);

/** Runs `use` while a worker of the test's is on the roster, and gives jobs to `take` if there is one. */
async function withWorker(site, take, use) {
  const connection = site.redis.duplicate({ maxRetriesPerRequest: null });
  const beat = () => enrol(site.redis, { id: 'test', build, threads: 1 });
  await beat();
  const heartbeat = setInterval(beat, 200);
  const worker =
    take &&
    new Worker(queueOf(build), ({ data }) => take(data), {
      connection,
      prefix: PREFIX,
      concurrency: 8,
    });
  try {
    await use();
  } finally {
    clearInterval(heartbeat);
    await worker?.close();
    connection.disconnect();
  }
}

const reply = (site, { caller, serial }, answer) =>
  site.redis.rpush(KEYS.replies(caller), JSON.stringify({ serial, answer }));

describe.skipIf(!REDIS_SERVER).concurrent('the caller', () => {
  test('counts a repeated reply once, and asks again for a lost or garbled one', async ({
    site,
  }) => {
    const request = asian(2 ** 13);
    const sends = new Map();
    async function take(job) {
      const { caller, serial, task } = job;
      sends.set(serial, (sends.get(serial) ?? 0) + 1);
      const isFirst = sends.get(serial) === 1;
      if (isFirst && serial % 3 === 0) return;
      if (isFirst && serial % 3 === 1) return reply(site, job, { type: 'sums', sums: 7 });
      const plan = decodePlan(await site.redis.getBuffer(KEYS.plan(caller, task.plan.slot)));
      const answer = await sumRanges(plan, task.ranges, core, {});
      await reply(site, job, answer);
      await reply(site, job, answer);
    }
    await site.startRedis();
    await withWorker(site, take, () => expectSameBits(site.remote(request), site.local(request)));
    expect(sends.size).toBeGreaterThanOrEqual(3);
    for (const [serial, count] of sends) if (serial % 3 < 2) expect(count).toBeGreaterThan(1);
  });

  test.for([
    ['answers with too few sums', { type: 'sums', sums: '' }, 'wrong number of sums'],
    ['refuses', { type: 'refused', reason: 'not \x1b[2Jtoday' }, 'refused the job: not '],
    ['loses every job', 'nothing', 'a job was lost 4 times'],
    ['takes no job', undefined, 'take no jobs'],
  ])('gives up on a worker that %s', async ([, answer, message], { site }) => {
    await site.startRedis();
    await withWorker(site, answer && ((job) => reply(site, job, answer)), async () => {
      const { code, stdout, stderr } = await site.remote(asian(2 ** 13), ['--redis-wait', '2'])
        .finished;
      expect([code, stdout, stderr]).toEqual([4, '', expect.stringContaining(message)]);
      expect(stderr).not.toContain('\x1b');
    });
  });
});

describe.skipIf(!REDIS_SERVER)('a worker', () => {
  test('refuses whatever is malformed, and goes on', async ({ site }) => {
    await site.startRedis();
    const { redis } = site;
    const queue = new Queue(queueOf(build), { connection: redis, prefix: PREFIX });
    const garbled = await queue.add('job', {});
    await redis.hset(queue.toKey(garbled.id), 'data', '{"not JSON');
    await queue.add('job', ['no', 'envelope']);
    const worker = await site.worker();

    const caller = 'test';
    let serial = 0;
    await redis.set(KEYS.lease(caller), '');
    async function ask(task, envelope = {}) {
      await queue.add('job', { build, caller, serial: ++serial, task, ...envelope });
      const answered = JSON.parse(await until(() => redis.lpop(KEYS.replies(caller))));
      expect(answered.serial).toBe(serial);
      return answered.answer;
    }
    const { plan } = firstSums(asian(64));
    async function sums(ranges, encoded = encodePlan(plan), digest = digestOf(encoded)) {
      await redis.set(KEYS.plan(caller, 0), encoded);
      const doubles = encodeDoubles(Float64Array.from(ranges));
      return ask({ type: 'sums', plan: { slot: 0, digest }, ranges: doubles });
    }
    const refusal = (text) => ({ type: 'refused', reason: expect.stringContaining(text) });
    const trade = { type: 'trade', request: JSON.stringify(asian(16)) };

    expect(await ask(trade, { build: { ...build, version: '99.0.0' } })).toEqual(refusal('99.0.0'));
    expect(await ask({ type: 'shell' })).toEqual(refusal('job.task.type'));
    expect(await ask({ ...trade, request: '{' })).toEqual(refusal('JSON'));
    expect(await ask({ ...trade, request: '{"model":1}' })).toMatchObject({
      type: 'failed',
      path: 'model',
    });
    expect(await ask({ ...trade, request: JSON.stringify(asian(2 ** 30)) })).toEqual({
      type: 'large',
    });
    expect(await sums([0, 0])).toEqual(refusal('in threes'));
    expect(await sums([0, 0.5, 8])).toEqual(refusal('ranges[1]'));
    expect(await sums([0, 2 ** 32 - 1, 8])).toEqual(refusal('ranges[2]'));
    expect(await sums([0, 0, 2 ** 32])).toEqual(refusal('s of work'));
    expect(await sums([0, 0, 8], encodePlan(plan), '0'.repeat(64))).toEqual(
      refusal('the bytes that the job names'),
    );
    expect(await sums([0, 0, 8], Buffer.from('no plan'))).toEqual(refusal('plan'));
    const outside = { ...plan, program: { ...plan.program, outputs: Int32Array.of(2 ** 30) } };
    expect(await sums([0, 0, 8], encodePlan(outside))).toEqual(refusal('native core'));

    const ranges = Float64Array.of(3, 64, 100);
    expect(decodeDoubles((await sums(ranges)).sums)).toEqual(
      core.run({ kind: 'sums', plan, ranges }, 1),
    );

    // Minutes of work, dropped when its caller leaves; and a job whose caller left before.
    const long = encodeDoubles(
      Float64Array.from({ length: 3 * 2 ** 15 }, (_, i) => [0, 0, 4096][i % 3]),
    );
    const task = {
      type: 'sums',
      plan: { slot: 0, digest: digestOf(encodePlan(plan)) },
      ranges: long,
    };
    await redis.set(KEYS.lease('leaving'), '');
    const held = await queue.add('job', { build, caller: 'leaving', serial, task });
    await queue.add('job', { build, caller: 'gone', serial, task });
    await until(() => held.isActive());
    await redis.del(KEYS.lease('leaving'), KEYS.lease(caller), KEYS.plan(caller, 0));
    await until(async () => (await site.litter()).length === 0);
    expect(await site.retire(worker)).toEqual({ trades: 1, parts: 1 });
  });
});
