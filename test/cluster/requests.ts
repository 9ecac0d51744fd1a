import { computePrice } from '../../lib/pricing/price.js';
import { CORES, run } from '../cores.js';

/** A request with a plain method, so that its cost is in proportion to `points`. */
export const asian = (points, method = {}) => ({
  model: { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 },
  product: { type: 'asian', right: 'call', strike: 100, maturity: 1, fixings: 256 },
  method: { construction: 'bridge', points, ...method },
});

/** The first simulation that a request asks of a core, which is not run. */
export function firstSums(request) {
  function* untilSums() {
    const computation = computePrice(request, 'native');
    for (let reply: unknown; ; ) {
      const step = computation.next(reply).value;
      if (step?.work?.kind === 'sums') return step.work;
      reply = yield step;
    }
  }
  return run(untilSums(), CORES[0].core);
}
