import { setImmediate as nextTurn } from 'node:timers/promises';

const sliceMs = 4;
let sliceEnd: number | undefined;

/**
 * Call between short synchronous steps. Small file calls cost a fraction of their promise forms, so bulk file work
 * uses them, and gives way here once it has had its slice of this turn of the event loop.
 */
export async function yieldToEventLoop(signal: AbortSignal): Promise<void> {
  if (sliceEnd === undefined) {
    sliceEnd = performance.now() + sliceMs;
    setImmediate(() => {
      sliceEnd = undefined;
    });
  } else if (performance.now() > sliceEnd) {
    await nextTurn();
  }
  signal.throwIfAborted();
}
