import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import {
  asian,
  ENDLESS,
  EUROPEAN,
  faultOf,
  lines,
  NO_WORK_LIMIT,
  QUEUED,
  RUNNING,
  received,
  rowsOf,
  type Served,
  serve,
} from './serving.js';

describe.each(['native', 'js'])(
  'on the %s core, with one slot and one place to wait',
  (backend) => {
    let server: Served;
    beforeAll(async () => {
      server = await serve([
        ...NO_WORK_LIMIT,
        '--concurrency',
        '1',
        '--queue',
        '1',
        '--backend',
        backend,
      ]);
    });
    afterEach(() => server.until(RUNNING, 0));
    afterAll(() => server.stop());

    async function occupy(gauge) {
      const request = server.open('/price').end(JSON.stringify(ENDLESS));
      await server.until(gauge, 1);
      return request;
    }

    test('large requests fill their queue, small ones pass, and leaving frees each place', async () => {
      const running = await occupy(RUNNING);
      const queued = await occupy(QUEUED);
      const refused = await server.post('/price', ENDLESS);
      expect(refused.headers.get('retry-after')).toMatch(/^[1-9]\d*$/);
      expect(await faultOf(refused)).toMatchObject({ status: 503, code: 'unavailable' });

      const small = await server.post('/price', asian(12, { tolerance: { absolute: 1e-2 } }));
      expect(await small.json()).toMatchObject({ converged: true, backend });
      expect(
        rowsOf(await (await server.post('/book', lines([EUROPEAN, EUROPEAN]))).text()),
      ).toHaveLength(2);
      // This one looks small, and must not keep a small one's slot once it proves otherwise.
      const growing = asian(12, { construction: 'standard', tolerance: { absolute: 1e-12 } });
      expect((await server.post('/price', growing)).status).toBe(503);

      queued.destroy();
      await server.until(QUEUED, 0);
      expect(await server.metric(RUNNING)).toBe(1);
      running.destroy();
      await server.until(RUNNING, 0);
      expect(await server.metric('quasipath_requests_total{route="/price",status="499"}')).toBe(2);
    });

    test('a deadline covers the upload, the queue and the work', async () => {
      const upload = server.open('/price?deadline=0.05', { 'content-length': 100 });
      upload.write('{');
      expect((await once(upload, 'response'))[0].statusCode).toBe(504);
      upload.destroy();
      const running = await occupy(RUNNING);
      const late = { status: 504, code: 'deadline-exceeded' };
      expect(await faultOf(server.post('/price?deadline=0.1', ENDLESS))).toMatchObject(late);
      running.destroy();
      expect(await faultOf(server.post('/price?deadline=0.2', ENDLESS))).toMatchObject(late);
    });

    test('a book streams, and stops when its client leaves', async () => {
      const request = server.open('/book').end(lines([{ id: 'first', ...EUROPEAN }, ENDLESS]));
      const [response] = await once(request, 'response');
      const [chunk] = await once(response, 'data');
      expect(JSON.parse(chunk).id).toBe('first');
      expect(await server.metric(RUNNING)).toBe(1);
      request.destroy();
    });
  },
);

describe('a server of its own', () => {
  let server: Served;
  afterEach(() => server.stop());

  test("a client cannot put off the server's deadline", async () => {
    server = await serve([...NO_WORK_LIMIT, '--deadline', '0.1']);
    const { message } = await faultOf(server.post('/price?deadline=1000', ENDLESS));
    expect(message).toContain('0.1 s');
  });

  test('a book waits for a client that is not reading, and loses nothing', async () => {
    server = await serve();
    // Each row is an error with a long note: quick to make, and together more than sockets buffer.
    const count = 500;
    const book = lines(new Array(count).fill({ note: 'x'.repeat(40_000) }));
    const [response] = await once(server.open('/book?keepColumns=note').end(book), 'response');
    const done = () => server.metric('quasipath_trades_total{outcome="failed"}');
    await vi.waitUntil(
      async () => {
        const before = await done();
        await delay(300);
        return before > 0 && before === (await done());
      },
      { timeout: 30_000 },
    );
    expect(await done()).toBeLessThan(count);
    const { text, complete } = await received(response);
    expect([rowsOf(text).length, complete]).toEqual([count, true]);
  });

  test('a tolerance out of reach ends unconverged within the limit on work', async () => {
    server = await serve(['--max-work', '0.05']);
    const request = asian(12, { construction: 'standard', tolerance: { absolute: 1e-12 } });
    const { converged, samples, warnings } = await (await server.post('/price', request)).json();
    expect(converged).toBe(false);
    const { message } = warnings.find(({ code }) => code === 'budget-capped');
    expect(samples).toBeLessThanOrEqual(Number(/\d+$/.exec(message)[0]));
  });

  test('a worker that runs out of memory fails its request, and is replaced', async () => {
    server = await serve(NO_WORK_LIMIT, { NODE_OPTIONS: '--max-old-space-size=48' });
    const vast = {
      ...asian(2 ** 17, { sequence: 'random', points: 2 ** 20 }),
      greeks: ['gamma', 'vega'],
    };
    expect(await faultOf(server.post('/price', vast))).toMatchObject({
      status: 500,
      code: 'internal',
    });
    const large = asian(256, { construction: 'bridge', points: 2 ** 15 });
    expect((await server.post('/price', large)).status).toBe(200);
    expect((await server.stop()).stderr).toContain('ERR_WORKER_OUT_OF_MEMORY');
  });

  const refusesConnections = () =>
    vi.waitUntil(
      () =>
        server.get('/health').then(
          () => false,
          () => true,
        ),
      { timeout: 30_000 },
    );

  test('SIGTERM takes no more, answers what it has, and exits', async () => {
    server = await serve();
    const body = JSON.stringify(asian(256, { construction: 'bridge', points: 2 ** 15 }));
    const request = server.open('/price', {
      'content-length': body.length,
      expect: '100-continue',
    });
    await once(request, 'continue');
    server.child.kill('SIGTERM');
    await refusesConnections();
    const [response] = await once(request.end(body), 'response');
    expect(response.headers.connection).toBe('close');
    expect(JSON.parse((await received(response)).text).value).toBeCloseTo(5.7815, 2);
    expect((await server.finished).code).toBe(0);
  });

  test('a second signal cancels, and an unfinished book cannot pass for a whole one', async () => {
    server = await serve(NO_WORK_LIMIT);
    const price = faultOf(server.post('/price', ENDLESS));
    const [response] = await once(server.open('/book').end(lines([EUROPEAN, ENDLESS])), 'response');
    const book = received(response);
    await once(response, 'data');
    await server.until(RUNNING, 2);
    server.child.kill('SIGTERM');
    await refusesConnections();
    server.child.kill('SIGINT');
    expect(await price).toMatchObject({ status: 503 });
    const { text, complete } = await book;
    expect(complete).toBe(false);
    expect(rowsOf(text)).toMatchObject([{ line: 1 }, { line: 0, error: { code: 'unavailable' } }]);
    expect((await server.finished).code).toBe(0);
  });
});
