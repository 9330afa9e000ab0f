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
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as Collect;
  }
  collect({ type: 'minor' });
}
