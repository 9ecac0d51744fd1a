export { W1, W2, W2_UNCORRELATED, W3, W4, W5 } from '../../bench/workloads.mjs';

export const stock = (more = {}) => ({
  type: 'black-scholes',
  spot: 100,
  volatility: 0.2,
  rate: 0.05,
  ...more,
});
export const option = (type, more = {}) => ({
  type,
  right: 'call',
  strike: 100,
  maturity: 1,
  ...more,
});

/** Independent values by preintegrated randomized Sobol points in NumPy, or in closed form. */
export const REFERENCES = {
  W1: { value: 5.7815312747000736, error: 8.2e-7 },
  W2: { value: 5.657284859729383, error: 2.4e-5 },
  W2_UNCORRELATED: { value: 3.4436454901657076, error: 6.5e-5 },
  W3: { value: 413.73612680364573, error: 2.2e-4 },
  W4: { value: 143.2973925856, error: 1e-10 },
  W5: { value: 8.301972254522676, error: 0 },
};

/** The gap between two estimates, in their joint standard errors. */
export function zScore(actual, expected) {
  const truth = typeof expected === 'number' ? { value: expected } : expected;
  const error = Math.hypot(actual.standardError, truth.error ?? truth.standardError ?? 0);
  return actual.value === truth.value ? 0 : Math.abs(actual.value - truth.value) / error;
}
