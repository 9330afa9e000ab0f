import { createReadStream, readSync } from 'node:fs';
import { fileProblem } from './file-errors';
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

/** Opens the file only once it is read, so that a failure to open it reaches the reader. */
export async function* chunksOf(file: string): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(file);
  } catch (error) {
    throw fileProblem(error, 'read', file);
  }
}
