/**
 * Student's t for whole degrees of freedom, where its distribution is a finite sum. A library's
 * general quantile would take longer to load than all the rest of a first price.
 */

/** P(|T| < √ν·tan θ), by Abramowitz and Stegun (1964), 26.7.3 and 26.7.4. */
function centralProbability(angle: number, degrees: number): number {
  const odd = degrees % 2;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = odd, term = cosine ** odd; power < degrees - 1; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  const series = Math.sin(angle) * sum;
  return odd ? (2 / Math.PI) * (angle + series) : series;
}

/** The latest confidence level and its critical value, for each number of degrees of freedom. */
const known = new Map<number, [confidence: number, value: number]>();

/** The t for which P(|T| < t) = confidence. */
export function criticalValue(confidence: number, degrees: number): number {
  const last = known.get(degrees);
  if (last?.[0] === confidence) return last[1];
  let angle = Math.PI / 4;
  for (let step = angle / 2; step > 1e-17; step /= 2) {
    angle += centralProbability(angle, degrees) < confidence ? step : -step;
  }
  const value = Math.sqrt(degrees) * Math.tan(angle);
  known.set(degrees, [confidence, value]);
  return value;
}
