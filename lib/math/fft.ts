/**
 * Radix-2 Fourier transforms of interleaved (re, im) pairs, in place. The spectrum is in
 * bit-reversed order, which a convolution never needs to undo.
 */
import { each, type Sliced } from './slices.js';

/** The numbers that a transform passes over between pauses. */
const SLICE_NUMBERS = 2 ** 16;

/** Fills `roots` with exp(−2πik/size) for k = 0, …, size − 1. */
export function writeRoots(roots: Float64Array): Sliced {
  const size = roots.length / 2;
  return each(size, 50, (k) => {
    roots[2 * k] = Math.cos((2 * Math.PI * k) / size);
    roots[2 * k + 1] = -Math.sin((2 * Math.PI * k) / size);
  });
}

function forwardPass(x: Float64Array, roots: Float64Array, half: number): void {
  const step = (x.length / half) | 0;
  for (let start = 0; start < x.length; start += 2 * half) {
    for (let a = start, b = start + half, w = 0; a < start + half; a += 2, b += 2, w += step) {
      const re = x[a] - x[b];
      const im = x[a + 1] - x[b + 1];
      x[a] += x[b];
      x[a + 1] += x[b + 1];
      x[b] = re * roots[w] - im * roots[w + 1];
      x[b + 1] = im * roots[w] + re * roots[w + 1];
    }
  }
}

function backwardPass(x: Float64Array, roots: Float64Array, half: number): void {
  const step = (x.length / half) | 0;
  for (let start = 0; start < x.length; start += 2 * half) {
    for (let a = start, b = start + half, w = 0; a < start + half; a += 2, b += 2, w += step) {
      const re = x[b] * roots[w] + x[b + 1] * roots[w + 1];
      const im = x[b + 1] * roots[w] - x[b] * roots[w + 1];
      x[b] = x[a] - re;
      x[b + 1] = x[a + 1] - im;
      x[a] += re;
      x[a + 1] += im;
    }
  }
}

export function* forwardTransform(x: Float64Array, roots: Float64Array): Sliced {
  for (let half = x.length >> 1; half >= 2; half >>= 1) {
    forwardPass(x, roots, half);
    if (x.length >= SLICE_NUMBERS) yield;
  }
  yield;
}

/** The inverse of `forwardTransform`, times the size. */
export function* backwardTransform(x: Float64Array, roots: Float64Array): Sliced {
  for (let half = 2; half < x.length; half *= 2) {
    backwardPass(x, roots, half);
    if (x.length >= SLICE_NUMBERS) yield;
  }
  yield;
}
