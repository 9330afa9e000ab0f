import { getHeapSpaceStatistics } from 'node:v8';

const lookEveryMs = 10_000;
/** Less work than this between two looks is only timers. */
const idleCpuMs = 200;
const worthTrimmingBytes = 16 << 20;

/**
 * Hands memory back to the system once the process has gone quiet. V8 keeps the heap of its busiest moment for as
 * long as nothing is allocated. Trimming also drops optimised code, so it waits until there is much to gain.
 */
export function trimMemoryWhenIdle(): void {
  let usage = process.cpuUsage();
  let trimmedSize = process.memoryUsage.rss();
  const look = async (): Promise<void> => {
    const { user, system } = process.cpuUsage(usage);
    if ((user + system) / 1000 < idleCpuMs && process.memoryUsage.rss() > trimmedSize + worthTrimmingBytes) {
      // Node can be built without the inspector, and then the memory just stays.
      await collectEverything().catch(() => {});
      trimmedSize = process.memoryUsage.rss();
    }
    usage = process.cpuUsage();
  };
  setInterval(look, lookEveryMs).unref();
}

/**
 * Gives a function to call after background work, which may never let the process go quiet. V8 lets garbage grow to
 * four times the live heap before it collects; this allows it a fixed amount.
 */
export function garbageLimiter(): () => void {
  const oldBytes = (): number =>
    getHeapSpaceStatistics().find((space) => space.space_name === 'old_space')?.space_used_size ?? 0;
  let least = Number.POSITIVE_INFINITY;
  let isCollecting = false;
  return async () => {
    const used = oldBytes();
    least = Math.min(least, used);
    if (isCollecting || used < least + worthTrimmingBytes) return;
    isCollecting = true;
    await collectEverything().catch(() => {});
    [least, isCollecting] = [oldBytes(), false];
  };
}

/** Unlike `gc()`, this shrinks the heap too. The session is inside the process, and opens no port. */
async function collectEverything(): Promise<void> {
  const { Session } = await import('node:inspector/promises');
  const session = new Session();
  session.connect();
  try {
    await session.post('HeapProfiler.collectGarbage');
  } finally {
    // On a later turn: V8 still holds the session's lock while it delivers the reply.
    setImmediate(() => session.disconnect());
  }
}
