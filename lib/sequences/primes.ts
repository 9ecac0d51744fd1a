/** The bases of Halton's and Faure's sequences. */

/** The cores work with digits below 2¹⁵, which leaves room for this many primes. */
export const PRIME_DIMENSIONS = 3500;

let known: Uint32Array | undefined;

export function primes(): Uint32Array {
  if (!known) {
    known = new Uint32Array(PRIME_DIMENSIONS);
    const composite = new Uint8Array(2 ** 15);
    for (let n = 2, count = 0; count < PRIME_DIMENSIONS; n++) {
      if (composite[n]) continue;
      known[count++] = n;
      for (let multiple = n * n; multiple < composite.length; multiple += n)
        composite[multiple] = 1;
    }
  }
  return known;
}

/** The least prime that is at least the dimension. */
export function faureBase(dimension: number): number {
  const all = primes();
  return all[all.findIndex((prime) => prime >= dimension)];
}
