const LAST_STEP = 1e-7;

/**
 * The t in [−bound, bound] at which Σ sizes[j]·exp(rates[j]·t) rises through zero, or the end nearer
 * to it. It is the safeguarded Newton iteration of native/program/lists-inl.h.
 */
export function risingRoot(
  sizes: ArrayLike<number>,
  rates: ArrayLike<number>,
  bound: number,
): number {
  let t = 0;
  let low = -2 * bound;
  let high = 2 * bound;
  for (let iteration = 0; iteration < 64; iteration++) {
    let up = 0;
    let down = 0;
    let upSlope = 0;
    let downSlope = 0;
    for (let j = 0; j < sizes.length; j++) {
      const term = sizes[j] * Math.exp(rates[j] * t);
      if (term > 0) {
        up += term;
        upSlope += term * rates[j];
      } else {
        down -= term;
        downSlope -= term * rates[j];
      }
    }
    if (up < down) low = t;
    else high = t;
    const newton = t - Math.log(up / down) / (upSlope / up - downSlope / down);
    const inside = low - LAST_STEP < newton && newton < high + LAST_STEP;
    const previous = t;
    t = Math.min(Math.max(inside ? newton : (low + high) / 2, -bound), bound);
    if (Math.abs(t - previous) <= LAST_STEP) break;
  }
  return t;
}
