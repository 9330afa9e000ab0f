// Node has no public way to ask for a minor collection. Starting with `--expose-gc` would void the compiled code that
// the build keeps, and garbage that brings a collection forward takes more memory than it frees. So the flag is set
// late, only once something large is streamed, and where that does not work the buffers wait for V8's own turn.

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

type Collect = (options: { type: 'minor' }) => void;

const sweepAfterBytes = 2 * 1024 * 1024;
let spentBytes = 0;
let collect: Collect | undefined;

/**
 * Says that buffers of this size have been streamed through and dropped. V8 lets tens of megabytes of them pile up
 * before it looks, and the allocator seldom hands that memory back. A minor collection takes about a millisecond.
 */
export function collectAfter(bytes: number): void {
  spentBytes += bytes;
  if (spentBytes < sweepAfterBytes) return;
  spentBytes = 0;
  try {
    collect ??= exposeCollector();
    collect({ type: 'minor' });
  } catch {
    collect = () => {};
  }
}

function exposeCollector(): Collect {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as Collect;
}
