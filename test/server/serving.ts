import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { vi } from 'vitest';
import { start } from '../cli/command.js';

const model = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
const call = { right: 'call', strike: 100, maturity: 1 };

export const EUROPEAN = { model, product: { type: 'european', ...call } };
/** Black and Scholes's formula for EUROPEAN. */
export const EUROPEAN_PRICE = 10.450583572185565;

export function asian(fixings, method = undefined) {
  return { model, product: { type: 'asian', ...call, fixings }, ...(method && { method }) };
}

/** Its price has the option-adjusted spread among its outputs. */
export const QUOTED_CMO = {
  model: { type: 'hull-white', rate: 0.05, meanReversion: 0.1, volatility: 0.01 },
  product: {
    type: 'cmo',
    mortgageRate: 0.06,
    netCoupon: 0.055,
    months: 24,
    tranches: [{ name: 'A', balance: 100 }],
    marketPrice: 99.5,
  },
};

/** Hours of work: it ends only by being cancelled. Its server needs NO_WORK_LIMIT. */
export const ENDLESS = asian(1024, { construction: 'bridge', points: 2 ** 30 });
export const NO_WORK_LIMIT = ['--max-work', '1e6', '--max-book-work', '1e6'];

export const lines = (trades) => trades.map((trade) => `${JSON.stringify(trade)}\n`).join('');
export const rowsOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

/** The built command, on a free port of loopback. */
export async function serve(flags = [], env = {}) {
  const args = ['serve', '--port', '0', '--workers', '1', ...flags];
  const { child, finished } = start(args, { QUASIPATH_TOKEN: undefined, ...env });
  const failed = finished.then(({ stderr }) => Promise.reject(new Error(stderr)));
  const [line] = await Promise.race([once(child.stdout, 'data'), failed]);
  const url = /http:\S+/.exec(String(line))[0];

  async function metric(name) {
    const text = await (await fetch(`${url}/metrics`)).text();
    const found = text.split('\n').find((row) => row.startsWith(`${name} `));
    return found ? Number(found.slice(name.length)) : 0;
  }

  return {
    url,
    child,
    finished,
    metric,
    get: (path, init = {}) => fetch(url + path, init),
    post(path, body, init = {}) {
      const isBytes = typeof body === 'string' || body instanceof Uint8Array;
      return fetch(url + path, {
        method: 'POST',
        body: isBytes ? body : JSON.stringify(body),
        ...init,
      });
    },
    /** A POST whose body and response the test drives itself. */
    open(path, headers = {}) {
      const agent = new Agent({ keepAlive: true });
      return request(url + path, { method: 'POST', headers, agent }).on('error', () => {});
    },
    until: (name, value) =>
      vi.waitUntil(async () => (await metric(name)) === value, { timeout: 30_000, interval: 10 }),
    stop() {
      child.kill('SIGKILL');
      return finished;
    },
  };
}

export type Served = Awaited<ReturnType<typeof serve>>;

export const RUNNING = 'quasipath_requests_running{lane="large"}';
export const QUEUED = 'quasipath_requests_queued{lane="large"}';

export async function faultOf(pending) {
  const response = await pending;
  return { status: response.status, ...(await response.json()).error };
}

/** All that arrived of a response, and whether it ended as HTTP says it should. */
export async function received(response) {
  let text = '';
  response.on('data', (chunk) => {
    text += chunk;
  });
  await new Promise((resolve) => response.on('error', () => {}).on('close', resolve));
  return { text, complete: response.complete };
}
