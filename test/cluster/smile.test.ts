import { describe, expect, it } from 'vitest';
import { priceSync } from '../../lib/index.js';
import { heston, knockOut, local } from '../models/smiles.js';
import { outcome } from '../runtime/requests.js';
import { serve } from '../server/serving.js';
import { expectSameBits, REDIS_SERVER, test } from './support.js';

const bermudan = { type: 'bermudan', right: 'put', strike: 100, maturity: 1, exercise: 4 };
/** Each is long enough to be shared out by range. */
const REQUESTS = [
  { model: heston, product: knockOut, method: { steps: 64, points: 2 ** 13, multilevel: [4] } },
  { model: local, product: knockOut, greeks: ['delta'], method: { steps: 64, points: 2 ** 13 } },
  { model: local, product: bermudan, method: { policy: { periods: 8 }, points: 2 ** 14 } },
].map((request) => ({ ...request, method: { construction: 'bridge', ...request.method } }));
const SMALL = REQUESTS.map((request) => ({
  ...request,
  method: { ...request.method, points: 64 },
}));

describe.skipIf(!REDIS_SERVER)('smiles and early exercise', () => {
  test('have the same bits on the cluster, by range and by trade', async ({ site }) => {
    await site.startRedis();
    const worker = await site.worker();
    for (const request of REQUESTS) {
      const remote = site.remote(request);
      expect((await remote.finished).code).toBe(0);
      expect(outcome(JSON.parse(remote.stdout))).toEqual(outcome(priceSync(request)));
    }
    await expectSameBits(site.remote(SMALL), site.local(SMALL));
    const { parts, trades } = await site.retire(worker);
    expect([parts >= REQUESTS.length, trades]).toEqual([true, SMALL.length]);
  });
});

it('smiles and early exercise have the bits of the library over HTTP', async () => {
  const server = await serve();
  try {
    for (const request of SMALL) {
      const served = await (await server.post('/price', request)).json();
      expect(outcome(served)).toEqual(outcome(priceSync(request)));
    }
  } finally {
    await server.stop();
  }
});
