const ROTATIONS = Int32Array.of(13, 15, 26, 6, 17, 29, 16, 24);

/** Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, 2011), into `out[0]` and `out[1]`. */
export function threefry(key: Uint32Array, first: number, second: number, out: Uint32Array): void {
  let current = key[0] | 0;
  let next = key[1] | 0;
  let last = current ^ next ^ 0x1bd11bda;
  let x = (first + current) | 0;
  let y = (second + next) | 0;
  for (let injection = 1; injection <= 5; injection++) {
    for (let round = injection & 1 ? 0 : 4, end = round + 4; round < end; round++) {
      x = (x + y) | 0;
      y = ((y << ROTATIONS[round]) | (y >>> (32 - ROTATIONS[round]))) ^ x;
    }
    const used = current;
    current = next;
    next = last;
    last = used;
    x = (x + current) | 0;
    y = (y + next + injection) | 0;
  }
  out[0] = x;
  out[1] = y;
}

/** The key of one replicate's randomization. */
export function replicateKey(key: Uint32Array, replicate: number): Uint32Array {
  const derived = new Uint32Array(2);
  threefry(key, replicate, 0, derived);
  return derived;
}

/** Key slots 2p and 2p + 1 of dimension j are Threefry's words at (j, p). */
export function drawKeys(
  key: Uint32Array,
  firstPair: number,
  pairs: number,
  out: Int32Array,
): void {
  const words = new Uint32Array(2);
  for (let j = 0, at = 0; at < out.length; j++) {
    for (let pair = firstPair; pair < firstPair + pairs; pair++) {
      threefry(key, j, pair, words);
      out[at++] = words[0];
      out[at++] = words[1];
    }
  }
}
