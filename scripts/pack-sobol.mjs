// Packs Joe and Kuo's file new-joe-kuo-6.21201 into lib/sequences/sobol-table.ts.
// Usage: node scripts/pack-sobol.mjs FILE
//
// The table is one stream of bits in base 64. Each dimension from the second has its degree s
// (5 bits), its polynomial's inner coefficients (s − 1 bits), and for k = 0, …, s − 1 the initial
// number m, which is odd and below 2^(k+1), as (m − 1)/2 in k bits.
import { readFileSync, writeFileSync } from 'node:fs';

const field = (value, width) => (width === 0 ? '' : value.toString(2).padStart(width, '0'));

const lines = readFileSync(process.argv[2], 'utf8').trim().split('\n').slice(1);
const bits = lines
  .map((line) => {
    const [, degree, coefficients, ...initial] = line.trim().split(/\s+/).map(Number);
    const numbers = initial.map((m, k) => field((m - 1) / 2, k));
    return field(degree, 5) + field(coefficients, degree - 1) + numbers.join('');
  })
  .join('');
const bytes = bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));

writeFileSync(
  new URL('../lib/sequences/sobol-table.ts', import.meta.url),
  `/*!
 * Sobol direction numbers: Copyright (c) 2008, Frances Y. Kuo and Stephen Joe, under the BSD
 * 3-Clause licence, whose text is among this package's third-party notices.
 */
// Written by scripts/pack-sobol.mjs.
export const PACKED_DIRECTIONS: string =
  '${Buffer.from(bytes).toString('base64')}';
`,
);
