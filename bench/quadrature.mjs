// True values by quadrature, which shares nothing with the library.

/** Simpson's rule. */
export function integral(f, from, to, steps = 1000) {
  const width = (to - from) / steps;
  let total = f(from) + f(to);
  for (let i = 1; i < steps; i++) total += (i % 2 ? 4 : 2) * f(from + i * width);
  return (total * width) / 3;
}

const density = (x) => Math.exp(-(x * x) / 2) / Math.sqrt(2 * Math.PI);

/** P(Z > z), by a series near the centre and a continued fraction beyond. */
export function normalTail(z) {
  if (z < 0) return 1 - normalTail(-z);
  let x = z;
  if (z > 2) {
    for (let k = 200; k > 0; k--) x = z + k / x;
    return density(z) / x;
  }
  for (let k = 1, term = z; k < 40; k++) {
    term *= (z * z) / (2 * k + 1);
    x += term;
  }
  return 0.5 - density(z) * x;
}

/**
 * An arithmetic Asian call on equal fixings, by the recursion of Carverhill and Clewlow (1990). With
 * R a step's log return, the sum of k fixings is spot·exp(Y), where Y ← R + log(1 + exp(Y)). Y's
 * density is smooth, so the trapezoid rule carries it along to rounding; the last step is Black's.
 */
export function asianCall({ spot, volatility, rate }, { strike, maturity, fixings }) {
  const deviation = volatility * Math.sqrt(maturity / fixings);
  const drift = (rate * maturity) / fixings - deviation ** 2 / 2;
  const width = deviation / 2;
  // Each entry is a value of log(1 + exp(Y)), and its probability.
  let states = [[0, 1]];
  for (let step = 1; step < fixings; step++) {
    const masses = new Map();
    for (const [start, mass] of states) {
      const nearest = Math.round((start + drift) / width);
      for (let i = nearest - 19; i <= nearest + 19; i++) {
        const share = density((i * width - start - drift) / deviation) / 2;
        masses.set(i, (masses.get(i) ?? 0) + mass * share);
      }
    }
    states = [...masses]
      .filter(([, mass]) => mass > 1e-22)
      .map(([i, mass]) => [Math.log1p(Math.exp(i * width)), mass]);
  }
  const value = ([start, mass]) => {
    const median = (spot / fixings) * Math.exp(start + drift);
    const z = Math.log(strike / median) / deviation;
    return (
      mass *
      (median * Math.exp(deviation ** 2 / 2) * normalTail(z - deviation) - strike * normalTail(z))
    );
  };
  return Math.exp(-rate * maturity) * states.reduce((total, state) => total + value(state), 0);
}
