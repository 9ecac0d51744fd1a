/** Long loops, cut up so that the event loop can take a turn between the pieces. */

/** A bare `yield` marks each pause. */
export type Sliced<T = void> = Generator<undefined, T, unknown>;

/** About a millisecond's multiply-adds, even before the code is compiled. */
const SLICE_OPERATIONS = 2 ** 16;

/** Calls `body` on consecutive ranges of [0, count), where an item takes `operations`. */
export function* inSlices(
  count: number,
  operations: number,
  body: (from: number, to: number) => void,
): Sliced {
  const size = Math.ceil(SLICE_OPERATIONS / Math.max(operations, 1));
  for (let from = 0; from < count; from += size) {
    if (from > 0) yield;
    body(from, Math.min(from + size, count));
  }
  if (8 * count >= size) yield;
}

/** Calls `body` on 0, …, count − 1. */
export function each(count: number, operations: number, body: (index: number) => void): Sliced {
  return inSlices(count, operations + 8, (from, to) => {
    for (let i = from; i < to; i++) body(i);
  });
}

/** Writes the transpose of a row-major matrix. */
export function* transposeInto(
  result: Float64Array,
  matrix: Float64Array,
  columns: number,
): Sliced<Float64Array> {
  const rows = matrix.length / columns;
  // By rows of the result, whose memory is touched for the first time.
  yield* inSlices(columns, 2 * rows, (from, to) => {
    for (let j = from; j < to; j++) {
      for (let i = 0; i < rows; i++) result[j * rows + i] = matrix[i * columns + j];
    }
  });
  return result;
}

export function transposed(matrix: Float64Array, columns: number): Sliced<Float64Array> {
  return transposeInto(new Float64Array(matrix.length), matrix, columns);
}

/** Runs sliced work straight through. */
export function atOnce<T>(sliced: Sliced<T>): T {
  for (;;) {
    const { done, value } = sliced.next();
    if (done) return value;
  }
}
