import { readSync } from 'node:fs';
import { yieldToEventLoop } from './yield-to-event-loop';

const chunk = Buffer.allocUnsafeSlow(256 * 1024);

/** Reads an open file to its end, giving way to other work. Every read shares one buffer, so `take` may not keep it. */
export async function readInChunks(
  signal: AbortSignal,
  descriptor: number,
  take: (bytes: Uint8Array) => void,
): Promise<void> {
  for (let length = readSync(descriptor, chunk); length > 0; length = readSync(descriptor, chunk)) {
    take(chunk.subarray(0, length));
    await yieldToEventLoop(signal);
  }
}
