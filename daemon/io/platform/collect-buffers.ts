/** An array of this length takes 64 KiB, which is small enough to be made in the young generation. */
const ballastLength = 8192;
const bytesPerBallast = 16 * 1024;
/** Held here so that the compiler cannot leave the allocation out. */
const held: unknown[] = [];
let spentBytes = 0;

/**
 * Says that buffers of this size have been streamed through and dropped. Their bytes lie outside the heap, so V8 lets
 * tens of megabytes of them pile up before it looks, and the allocator seldom hands that memory back. Making garbage
 * in proportion brings the next minor collection forward, which frees them.
 */
export function collectAfter(bytes: number): void {
  for (spentBytes += bytes; spentBytes >= bytesPerBallast; spentBytes -= bytesPerBallast) {
    held[0] = new Array(ballastLength);
  }
}
