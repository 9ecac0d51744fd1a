/** What a spot does at every moment of a span, from the Brownian bridges that make up its path. */
import { fieldError } from '../errors.js';
import type { Bridge, Market } from '../program/market.js';
import {
  add,
  divide,
  exp,
  less,
  linear,
  log,
  max,
  min,
  multiply,
  normalCdf,
  sqrt,
  subtract,
  sum,
} from '../program/operations.js';
import type { Operand } from '../program/value.js';
import { along, type Span } from './bridges.js';
import type { Average } from './option.js';

/** A spot at either level has touched it. */
export interface Corridor {
  lower?: number;
  upper?: number;
}

/** These keep a quotient or a logarithm, and its derivatives, finite. */
const [LEAST_VARIANCE, LEAST_CHANCE] = [1e-100, 1e-100];

/** 1 if the highest log spot is below the corridor's top and the lowest above its bottom, and otherwise 0. */
export function isInside(
  { lower, upper }: Corridor,
  extreme: (side: 'min' | 'max') => Operand,
): Operand {
  return multiply(
    lower === undefined ? 1 : less(0, subtract(extreme('min'), Math.log(lower))),
    upper === undefined ? 1 : less(0, subtract(Math.log(upper), extreme('max'))),
  );
}

function clamped(clearance: Operand, width: number): Operand {
  return width === Infinity ? max(clearance, 0) : min(max(clearance, 0), width);
}

/** Survival is below 1e-16 once the variance is this many times the square of the corridor's width. */
const HOPELESS = 8;

/** The most images of one barrier in the other, to each side. */
const MOST_IMAGES = 64;

/**
 * The images to take, where `spread` is the variance over the corridor's squared width. The rest are
 * below exp(−2·count²/spread), or 2e-16.
 */
const imagesFor = (spread: number): number => Math.max(Math.ceil(Math.sqrt(18 * spread)), 1);

/**
 * The chance that a bridge stays inside. Between clearances a and b of one barrier, it is
 * 1 − exp(−2ab/variance). A second barrier adds the images of each in the other (Anderson, 1960).
 */
function staysInside({ lower, upper }: Corridor, bridge: Bridge): Operand {
  const scale = divide(-2, max(bridge.variance, LEAST_VARIANCE));
  const image = (a: Operand, b: Operand): Operand => exp(multiply(multiply(a, b), scale));
  const [sign, level] = lower === undefined ? [-1, upper as number] : [1, lower];
  const width = lower === undefined || upper === undefined ? Infinity : Math.log(upper / lower);
  const clearance = (x: Operand): Operand => multiply(sign, subtract(x, Math.log(level)));
  // Today's spot is inside. Unclamped, the value stays smooth for differences that cross a barrier.
  const a = bridge.startsToday ? clearance(bridge.start) : clamped(clearance(bridge.start), width);
  const b = clamped(clearance(bridge.end), width);
  if (width === Infinity) return subtract(1, image(a, b));

  const spread = bridge.usualVariance / width ** 2;
  if (spread > HOPELESS) return 0;
  const count = imagesFor(spread);
  const terms = [subtract(1, image(a, b))];
  for (let k = 1; k <= count; k++) {
    for (const shift of [-k * width, k * width]) {
      const direct = image(shift, linear([b, a], [1, -1], shift));
      terms.push(subtract(direct, image(add(a, shift), add(b, shift))));
    }
  }
  return sum(terms);
}

/** The chance of no touch before the first bridge, and by the end of each. */
function survivals(corridor: Corridor, bridges: readonly Bridge[]): Operand[] {
  const chances: Operand[] = [1];
  for (const [j, bridge] of bridges.entries())
    chances.push(multiply(chances[j], staysInside(corridor, bridge)));
  const { fallsTo } = bridges[bridges.length - 1];
  if (fallsTo !== undefined)
    chances.push(
      multiply(
        chances.pop() as Operand,
        isInside({ lower: corridor.lower }, () => fallsTo),
      ),
    );
  return chances;
}

/** The chance of no touch. Between two barriers, the series is cut to suit the usual bridge alone. */
export function survivalThrough(corridor: Corridor, span: Span, market: Market): Operand {
  const divisible = corridor.lower === undefined || corridor.upper === undefined;
  return along(
    market,
    { ...span, divisible },
    (bridges) => survivals(corridor, bridges)[bridges.length],
  );
}

/**
 * An unbiased estimate of exp(interest·(1 − u)) − 1, for the share u of a bridge's time at which it
 * first meets a level that is `before` from its start and `after` from its end. The odds u/(1 − u)
 * are inverse Gaussian, so one normal `swing`, of the bridge's variance, gives two values of u and
 * their chances (Michael, Schucany and Haas, 1976).
 */
function earlyInterest(
  before: Operand,
  after: Operand,
  swing: Operand,
  interest: Operand,
): Operand {
  const root = sqrt(
    linear([multiply(swing, swing), multiply(before, after)], [1, 4], LEAST_VARIANCE),
  );
  const gains = [add(root, swing), subtract(root, swing)].map((gap) => {
    const square = multiply(gap, gap);
    const left = divide(square, linear([square, multiply(before, before)], [1, 4], LEAST_VARIANCE));
    return multiply(gap, subtract(exp(multiply(interest, left)), 1));
  });
  return divide(sum(gains), multiply(2, root));
}

/** The expectation of `earlyInterest` over a bridge's first touch, of each barrier and its images. */
function interestOnTouch({ lower, upper }: Corridor, bridge: Bridge, interest: Operand): Operand {
  const width = Math.log((upper ?? Infinity) / (lower ?? 0));
  const count = width === Infinity ? 0 : imagesFor(bridge.usualVariance / width ** 2);
  if (count > MOST_IMAGES) {
    const expected =
      "a corridor at least 1/15 as wide as the spot's deviation, to pay at the touch";
    throw fieldError('limit-exceeded', 'product.upper', expected, `${upper}`);
  }
  const variance = max(bridge.variance, LEAST_VARIANCE);
  const swing = multiply(sqrt(variance), bridge.normal ?? 0);
  const terms: Operand[] = [];
  for (const [side, level] of [lower, upper].entries()) {
    if (level === undefined) continue;
    const clearance = (x: Operand): Operand => multiply(1 - 2 * side, subtract(x, Math.log(level)));
    const [a, b] = [clamped(clearance(bridge.start), width), clearance(bridge.end)];
    const inside = max(b, 0);
    const after = linear([inside, b], [2, -1]);
    for (let k = -count; k <= count; k++) {
      const sign = k < 0 ? -1 : 1;
      const before = k === 0 ? a : linear([a], [sign], 2 * Math.abs(k) * width);
      // (before + after)² − (b − a)², in factors of which the first is exactly 0 at a sure touch.
      const detour = multiply(
        add(k === 0 ? 0 : subtract(before, a), multiply(2, inside)),
        linear([before, a, inside, b], [1, 1, 2, -2]),
      );
      const chance = exp(multiply(detour, divide(-0.5, variance)));
      terms.push(multiply(multiply(sign, chance), earlyInterest(before, after, swing, interest)));
    }
  }
  return sum(terms);
}

/** Today's value of 1 paid at the first touch. One within a short step is taken to come at its middle. */
export function touchValueOver(corridor: Corridor, bridges: readonly Bridge[]): Operand {
  const chances = survivals(corridor, bridges);
  const values = bridges.map((bridge, j) => {
    const [opening, closing] = bridge.discounts();
    const touches = subtract(chances[j], chances[j + 1]);
    if (bridge.normal === undefined)
      return multiply(touches, linear([opening, closing], [0.5, 0.5]));
    const early = interestOnTouch(corridor, bridge, subtract(log(opening), log(closing)));
    return multiply(closing, add(touches, multiply(chances[j], early)));
  });
  return sum(values);
}

/** −ζ(1/2)/√(2π): the deviations of a step by which a sampled extreme falls short (Broadie, Glasserman and Kou, 1999). */
const SHORTFALL = 0.5825971579390107;

/**
 * The log of the highest or lowest spot. An exact bridge's is drawn from its law, by inverting the
 * chance of a touch (Beaglehole, Dybvig and Zhou, 1997).
 */
export function logExtremeOver(side: 'min' | 'max', bridges: readonly Bridge[]): Operand {
  const [sign, further] = side === 'min' ? [-1, min] : [1, max];
  const extremes = bridges.map(({ start, end, variance, normal }) => {
    if (normal === undefined) {
      const deviation = sqrt(max(variance, LEAST_VARIANCE));
      return linear([further(start, end), deviation], [1, sign * SHORTFALL]);
    }
    const move = subtract(end, start);
    const excess = multiply(variance, log(max(normalCdf(normal), LEAST_CHANCE)));
    const reach = sqrt(linear([multiply(move, move), excess], [1, -2], LEAST_VARIANCE));
    return linear([start, end, reach], [0.5, 0.5, sign / 2]);
  });
  const { fallsTo } = bridges[bridges.length - 1];
  if (fallsTo !== undefined && side === 'min') extremes.push(fallsTo);
  return extremes.reduce(further);
}

/**
 * The integral over time of the spot, or of its log. A bridge's mean is normal, with variance v/12
 * about that of its ends, so Simpson's rule is exact in law for the log if its middle point is given
 * the variance 3v/16. Adding v/32 there keeps the spot's expectation, and the spot's own integral
 * then errs at fourth order in the step.
 */
export function integralOver(kind: Average, bridges: readonly Bridge[]): Operand {
  const level = (logSpot: Operand): Operand => (kind === 'arithmetic' ? exp(logSpot) : logSpot);
  const terms = bridges.flatMap(({ start, end, variance, years, normal }) => {
    const weighted = (logSpot: Operand, weight: number): Operand =>
      multiply(multiply(years, weight), level(logSpot));
    if (normal === undefined) return [weighted(start, 1 / 2), weighted(end, 1 / 2)];
    const swing = multiply(sqrt(max(variance, LEAST_VARIANCE)), normal);
    const convexity = kind === 'arithmetic' ? 1 / 32 : 0;
    const middle = linear([start, end, swing, variance], [0.5, 0.5, Math.sqrt(3) / 4, convexity]);
    return [weighted(start, 1 / 6), weighted(middle, 2 / 3), weighted(end, 1 / 6)];
  });
  return sum(terms);
}
