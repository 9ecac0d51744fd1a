/**
 * Shares the thread between our computations and the event loop. They take their slices one after
 * another, a slice to a turn of the loop, so its delay does not grow with their number.
 */

/** How long JavaScript of ours runs before the event loop gets a turn. */
export const SLICE_MS = 2;

/** Browsers have no setImmediate, and delay their timers; a message is as prompt. */
function afterTurn(callback: () => void): void {
  if (typeof setImmediate === 'function') {
    setImmediate(callback);
    return;
  }
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', () => {
    port1.close();
    callback();
  });
  port1.start();
  port2.postMessage(null);
}

const waiting: (() => void)[] = [];
/** Undefined once the loop has had a turn. Shared, since awaiting a promise gives it none. */
let sliceStart: number | undefined;

function startSlice(): void {
  sliceStart = performance.now();
  afterTurn(() => {
    sliceStart = undefined;
    const resume = waiting.shift();
    if (!resume) return;
    startSlice();
    resume();
  });
}

/** Whether to wait for `nextTurn` before doing any more. */
export function sliceIsOver(): boolean {
  if (sliceStart !== undefined) return performance.now() - sliceStart > SLICE_MS;
  startSlice();
  return false;
}

/** Resolves with a fresh slice, after those who asked earlier have had theirs. */
export function nextTurn(): Promise<void> {
  if (sliceStart === undefined) startSlice();
  return new Promise((resolve) => waiting.push(resolve));
}
