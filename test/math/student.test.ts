import { expect, test } from 'vitest';
import { criticalValue } from '../../lib/math/student.js';

// From the incomplete beta function, by mpmath in 30 digits.
test.each([
  [0.95, 1, 12.7062047361747],
  [0.95, 2, 4.30265272974946],
  [0.95, 3, 3.18244630528371],
  [0.95, 9, 2.26215716279821],
  [0.95, 15, 2.13144954555978],
  [0.99, 15, 2.94671288347524],
  [0.5, 4, 0.740697084112683],
  [0.999999, 31, 6.0719759247184],
  [0.9, 4095, 1.64522581645577],
])('the %f interval with %i degrees of freedom', (confidence, degrees, expected) => {
  expect(criticalValue(confidence, degrees) / expected).toBeCloseTo(1, 9);
});
