/**
 * A Gaussian Markov process on a grid, starting from zero:
 * x[j] = decay[j]·x[j − 1] + deviation[j]·z[j], for independent standard normals z.
 * Any g(t)·W(h(t)) has this form, and nothing in it overflows under strong mean reversion.
 */
export interface Chain {
  decay: Float64Array;
  deviation: Float64Array;
}

/** dx = −meanReversion·x·dt + dW at ascending times; Brownian motion at zero mean reversion. */
export function chainOf(times: ArrayLike<number>, meanReversion = 0): Chain {
  const decay = new Float64Array(times.length);
  const deviation = new Float64Array(times.length);
  for (let j = 0; j < times.length; j++) {
    const interval = times[j] - (j > 0 ? times[j - 1] : 0);
    const rate = 2 * meanReversion * interval;
    decay[j] = Math.exp(-rate / 2);
    deviation[j] = Math.sqrt(rate === 0 ? interval : (-interval * Math.expm1(-rate)) / rate);
  }
  return { decay, deviation };
}

/** Whether the chain is Brownian motion on equal steps, but for the rounding of its times. */
export function isUniformBrownian({ decay, deviation }: Chain): boolean {
  const step = deviation[0];
  return (
    step > 0 && decay.every((d, j) => d === 1 && Math.abs(deviation[j] - step) <= 1e-10 * step)
  );
}

/**
 * What drives a model: `factors` correlated copies of one chain. Factor i at step j is row
 * i·steps + j of the path.
 */
export interface Driver {
  chain: Chain;
  factors: number;
  /** Row-major, or one number for every pair. */
  correlation: Float64Array | number;
  /** How much each factor matters, such as its volatility. It guides PCA and scales nothing. */
  importance: Float64Array;
}
