/** Hashes of words. native/sequences/hash-inl.h explains them. */

export const GOLDEN = 0x9e3779b9 | 0;

export function reverseBits(word: number): number {
  let x = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  x = ((x >>> 8) & 0x00ff00ff) | ((x & 0x00ff00ff) << 8);
  return (x >>> 16) | (x << 16);
}

export function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

/** floor(hash · bound / 2³²), for a bound below 2¹⁵. */
export function below(hash: number, bound: number): number {
  return (Math.imul(hash >>> 16, bound) + (Math.imul(hash & 0xffff, bound) >>> 16)) >>> 16;
}

export function scrambleNested(reversed: number, addend: number, multiplier: number): number {
  let x = reversed ^ Math.imul(reversed, 0x3d20adea);
  x = Math.imul(x + addend, multiplier | 1);
  x ^= Math.imul(x, 0x05526c56);
  return x ^ Math.imul(x, 0x53a22864);
}
