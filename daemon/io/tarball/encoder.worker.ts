// A worker thread that compresses one buffer. At this level the encoder blocks for about a second a megabyte.

import { parentPort, workerData } from 'node:worker_threads';
import { compress, init } from '@bokuweb/zstd-wasm';

/** The level and the encoder's version decide a tarball's bytes, and so its hashes. */
const level = 19;

void init().then(() => {
  const packed = compress(workerData as Uint8Array, level);
  parentPort?.postMessage(packed, [packed.buffer as ArrayBuffer]);
});
