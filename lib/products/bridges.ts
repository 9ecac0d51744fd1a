/** The path of one asset over a span, as Brownian bridges between simulated spots. */
import { SAME_TIME, TimeGrid } from '../math/time.js';
import type { Bridge, Market } from '../program/market.js';
import { divide, log, max, multiply, sqrt, subtract } from '../program/operations.js';
import type { Operand } from '../program/value.js';

export interface Span {
  from: number;
  to: number;
  /** The fewest bridges; 1 by default. */
  parts?: number;
  /** Whether each is to come with its `normal`. */
  normals?: boolean;
  /** Whether the mean of what is read stays the same however finely the span is cut. */
  divisible?: boolean;
}

/**
 * What `read` makes of the bridges. They end at each curve node and dividend, so that each has one drift and
 * volatility. Under a stepped model they are its steps.
 */
export function along(
  market: Market,
  { from, to, parts = 1, normals, divisible }: Span,
  read: (bridges: readonly Bridge[]) => Operand,
  asset = 0,
): Operand {
  const { today } = market;
  if (today.isStepped) return market.steps({ from, time: to, read, asset, divisible });
  const paid = today.dividendTimes?.(asset) ?? [];
  const pays = (time: number): boolean => paid.some((own) => Math.abs(own - time) <= SAME_TIME);
  const even = Array.from({ length: parts }, (_, j) => to - ((to - from) * j) / parts);
  const nodes = today
    .curveTimes()
    .concat(paid)
    .filter((time) => time > from && time < to);
  const ends = [from, ...new TimeGrid([...even, ...nodes]).times];
  const logSpot = (time: number): Operand => log(market.spot(time, asset));
  const years = (a: number, b: number): Operand => (a > 0 ? b - a : subtract(b, market.elapsed));
  const logSpotCum = (time: number): Operand =>
    pays(time) ? log(market.spotCum(time, asset)) : logSpot(time);
  const usual = (time: number): number => today.totalVariance?.(time, asset) ?? 0;

  /** How far the spot halfway is from the line between its neighbours, in standard deviations. */
  function normalOf(a: number, b: number): Operand {
    const middle = (a + b) / 2;
    const share = divide(years(a, middle), years(a, b));
    const line = multiply(share, subtract(logSpotCum(b), logSpot(a)));
    const variance = multiply(share, market.variance(middle, b, asset));
    const residual = subtract(subtract(logSpot(middle), logSpot(a)), line);
    return multiply(residual, divide(1, sqrt(max(variance, 1e-100))));
  }

  const bridges = ends.slice(1).map((b, j): Bridge => {
    const a = ends[j];
    return {
      start: logSpot(a),
      startsToday: a === 0,
      end: logSpotCum(b),
      ...(pays(b) && { fallsTo: logSpot(b) }),
      variance: market.variance(a, b, asset),
      usualVariance: usual(b) - usual(a),
      years: years(a, b),
      discounts: () => [a, b].map((time) => market.presentValue([{ time, amount: 1 }])),
      normal: normals ? normalOf(a, b) : undefined,
    };
  });
  return read(bridges);
}
