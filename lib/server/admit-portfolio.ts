/** Holds a portfolio to the limits on work of a book, before any planning. */
import type { Computation } from '../core/computation.js';
import { positionsOf, restricted } from '../portfolio/assets.js';
import { blamed, tradeSubject } from '../portfolio/blame.js';
import { bundleOf } from '../portfolio/contracts.js';
import { parsePortfolio } from '../portfolio/parse.js';
import type { ValidPortfolio } from '../portfolio/request.js';
import { settledBy } from '../pricing/recipe.js';
import { estimateWork } from '../pricing/work.js';
import { type Admitted, admitValid, NANOSECONDS, tooMuchWork } from './admit.js';
import type { Settings } from './settings.js';

/**
 * Each trade counts as if it were priced alone, and once more for each scenario. Sharing paths can only
 * take less. If any trade's budget must be capped, every trade gets the lowest cap.
 */
export function* admitPortfolio(
  input: unknown,
  { maxWork, maxBookWork }: Pick<Settings, 'maxWork' | 'maxBookWork'>,
  slowness: number,
): Computation<Admitted<ValidPortfolio>> {
  const request = parsePortfolio(input);
  const { trades, scenarios = [], ...shared } = request;
  const { model: whole, method, valuationDate } = shared;
  settledBy(method ?? {});
  const assets = 'spot' in whole ? [whole.spot].flat().length : 0;
  // The whole model is checked, and its risk laid out, before any trade.
  const nothing = { model: whole, product: bundleOf([]), valuationDate };
  const checks = estimateWork({ ...shared, ...nothing }, slowness).planning;
  let planning = checks + scenarios.length * estimateWork(nothing, slowness).planning;
  let least = planning;
  let cap = Infinity;
  const check = (path: string, advice: string): void => {
    if (least > maxBookWork * NANOSECONDS) throw tooMuchWork(path, least, maxBookWork, advice);
  };
  check('model', 'use fewer assets or scenarios');
  for (const [index, { id, underlyings, product }] of trades.entries()) {
    try {
      const model = underlyings
        ? restricted(whole, positionsOf(underlyings, whole, assets))
        : whole;
      const own = admitValid({ ...shared, model, product }, maxWork, slowness);
      const again =
        scenarios.length > 0 &&
        admitValid({ model, product, method, valuationDate }, maxWork, slowness);
      planning += own.planning + (again ? scenarios.length * again.planning : 0);
      least += own.least + (again ? scenarios.length * again.least : 0);
      cap = Math.min(cap, own.cap ?? cap);
    } catch (error) {
      throw blamed(error, tradeSubject(index, id));
    }
    check('trades', `that is by trades[${index}], so split the portfolio or its scenarios`);
    yield;
  }
  if (cap === Infinity) return { request, planning, least };
  return { request: { ...request, method: { ...method, maxSamples: cap } }, planning, least, cap };
}
