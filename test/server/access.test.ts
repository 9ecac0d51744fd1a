import { afterEach, expect, test } from 'vitest';
import { quasipath } from '../cli/command.js';
import { EUROPEAN, rowsOf, type Served, serve } from './serving.js';

let server: Served;
afterEach(() => server?.stop());

test.each([
  ['a flag', ['--token', 's3cret'], { QUASIPATH_TOKEN: 'other' }],
  ['the environment', [], { QUASIPATH_TOKEN: 's3cret\n' }],
])('a token from %s guards all but /health and the OpenAPI document', async (_, flags, env) => {
  server = await serve([...flags, '--log-requests'], env);
  const statuses = async (authorization) => {
    const init = { headers: authorization ? { authorization } : {} };
    const responses = await Promise.all([
      server.post('/price', EUROPEAN, init),
      server.post('/book', EUROPEAN, init),
      ...['/metrics', '/health', '/openapi.json'].map((path) => server.get(path, init)),
    ]);
    return responses.map(({ status }) => status);
  };
  for (const wrong of [
    undefined,
    's3cret',
    'Bearer',
    'Bearer s3cre',
    'Bearer s3cret1',
    'Bearer other',
  ]) {
    expect(await statuses(wrong)).toEqual([401, 401, 401, 200, 200]);
  }
  expect(await statuses('bearer s3cret')).toEqual([200, 200, 200, 200, 200]);
  expect((await server.get('/metrics')).headers.get('www-authenticate')).toBe('Bearer');
  expect((await server.stop()).stderr).not.toContain('s3cre');
});

test("users' text stays text in the log", async () => {
  server = await serve(['--log-requests']);
  const steering = '\n\u001b[2J\u009b\u202e\u2028';
  await (await server.post('/price', { [`${steering}{"level":60}`]: 1 })).text();
  await (await server.post(`/book?${encodeURIComponent(steering)}=1`, EUROPEAN)).text();
  server.child.kill('SIGTERM');
  const { stderr } = await server.finished;
  expect(stderr).toMatch(/^[ -~\n]*$/);
  expect(rowsOf(stderr).filter(({ route }) => route)).toMatchObject([
    { route: '/price', status: 400, error: expect.stringContaining('\\u202e') },
    { route: '/book', status: 400, code: 'unknown-field' },
  ]);
});

test.each([
  [[], { QUASIPATH_TOKEN: '' }, 1, /token.*empty/],
  [['--max-body', 'big'], {}, 2, /512k/],
  [['--deadline', '0'], {}, 2, /positive/],
])('does not start with %j and %j', async (flags, env, code, message) => {
  const outcome = await quasipath(['serve', '--port', '0', ...flags], '', env);
  expect(outcome).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
});

test('a port in use is said in one line', async () => {
  server = await serve();
  const { code, stderr } = await quasipath(['serve', '--port', new URL(server.url).port]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: .*already in use.*\n$/)]);
});
