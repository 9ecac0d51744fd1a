// Leaves in mid-run, in the way that its argument names. It prints "left" and must exit with 7.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { price, priceSync } from 'quasipath';
import { W1 } from '../../bench/workloads.mjs';

const request = (points) => ({ ...W1, method: { construction: 'bridge', points } });
const options = { backend: 'native', threads: 3 };
const endless = (more) => price(request(2 ** 32), { ...options, ...more });
const underWay = () => new Promise((onProgress) => endless({ onProgress }));

const IN_WORKER = {
  waiting: underWay,
  /** Jobs keep ending, so that a result is often on its way as the thread stops. */
  async busy() {
    for (let i = 0; i < 4; i++) {
      (async () => {
        for (;;) await price(request(128), options);
      })();
    }
  },
  async blocked() {
    setImmediate(() => {
      for (;;) priceSync(request(8192), options);
    });
  },
  async exiting() {
    await underWay();
    setImmediate(() => process.exit());
  },
};

async function startWorker(state) {
  const worker = new Worker(import.meta.filename, { workerData: state });
  await once(worker, 'message');
  return worker;
}

const WAYS = {
  async exit() {
    await underWay();
    return process.exit;
  },
  async 'exit-with-workers'() {
    await Promise.all(['waiting', 'busy', 'blocked'].map(startWorker));
    return process.exit;
  },
  async terminate() {
    const { value } = await price(request(1024), options);
    for (const [round, state] of ['waiting', 'busy', 'blocked', 'busy', 'busy'].entries()) {
      const worker = await startWorker(state);
      await sleep(5 * round);
      await worker.terminate();
    }
    await once(await startWorker('exiting'), 'exit');
    if ((await price(request(1024), options)).value !== value) throw new Error('the price changed');
  },
  /** Nothing ends this process: it stops only if the abort has stopped the threads' work. */
  async abort() {
    await endless({ signal: AbortSignal.timeout(50) }).catch(() => {});
  },
};

if (isMainThread) {
  const exit = await WAYS[process.argv[2]]();
  process.exitCode = 7;
  process.stdout.write('left', () => exit?.());
} else {
  await IN_WORKER[workerData]();
  parentPort.postMessage('under way');
}
