// What every benchmark does with a clock.

/** The least and the median milliseconds of repeated calls, after one that warms up. */
export function time(work, { seconds = 0.5, least = 3 } = {}) {
  let result = work();
  const times = [];
  for (
    const end = performance.now() + 1000 * seconds;
    times.length < least || performance.now() < end;
  ) {
    const started = performance.now();
    result = work();
    times.push(performance.now() - started);
  }
  times.sort((a, b) => a - b);
  return { best: times[0], median: times[times.length >> 1], result };
}
