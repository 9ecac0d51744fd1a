/** How long JavaScript of ours runs before the event loop gets a turn. */
export const SLICE_MS = 2;

/** Browsers have no setImmediate, and delay their timers; a message is as prompt. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') {
      setImmediate(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(null);
  });
}
