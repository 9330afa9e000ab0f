import { closeSync, type FSWatcher, mkdirSync, openSync, readFileSync, unlinkSync, watch } from 'node:fs';
import { join } from 'node:path';

const markerPatienceMs = 1000;
/** Waking for each event would slow whoever is linking or removing thousands of files. Far fewer than fill the queue come in this time. */
const napMs = 8;

/** 0 where the system does not say. */
export function inotifyLimit(name: 'max_user_watches' | 'max_queued_events'): number {
  try {
    return Number(readFileSync(`/proc/sys/fs/inotify/${name}`, 'utf8'));
  } catch {
    return 0;
  }
}

/**
 * The one queue in which Linux holds the events of all of a thread's watches. A full queue drops events, and Node does
 * not pass on the notice of that. But Node reads the whole queue in one turn, so a turn with that many events tells.
 */
export class EventQueue {
  /** Half the queue's size, to allow for the few events that reach no listener. */
  readonly #mostEventsAtOnce = inotifyLimit('max_queued_events') / 2;
  readonly #markers = new Map<string, () => void>();
  readonly #closing: FSWatcher[] = [];
  #events = 0;
  #isBusy = false;
  #isTurnEnding = false;
  #lastMarker = 0;

  constructor(
    private readonly markerFolder: string,
    private readonly onLostEvents: () => void,
  ) {
    mkdirSync(markerFolder, { recursive: true, mode: 0o700 });
    watch(markerFolder, (_event, name) => {
      this.#count();
      this.#markers.get(name ?? '')?.();
    });
  }

  /** Every listener of the thread has to call it. */
  noteEvent(): void {
    this.#isBusy = true;
    this.#count();
  }

  /** Not at once, since its events that are still in the queue would go uncounted. */
  closeSoon(watcher: FSWatcher): void {
    this.#closing.push(watcher);
    this.#endTurnSoon();
  }

  /** Makes a marker file and waits for its event, by when all earlier ones have been delivered. */
  async drain(): Promise<void> {
    const name = `${process.pid}-${++this.#lastMarker}`;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve, reject) => {
      this.#markers.set(name, resolve);
      timer = setTimeout(reject, markerPatienceMs);
      closeSync(openSync(join(this.markerFolder, name), 'w'));
      unlinkSync(join(this.markerFolder, name));
    }).catch(this.onLostEvents);
    clearTimeout(timer);
    this.#markers.delete(name);
  }

  #count(): void {
    if (++this.#events >= this.#mostEventsAtOnce) this.onLostEvents();
    this.#endTurnSoon();
  }

  #endTurnSoon(): void {
    if (this.#isTurnEnding) return;
    this.#isTurnEnding = true;
    setImmediate(() => {
      this.#isTurnEnding = false;
      // Closing a watch queues an event of its own, so only a few are closed before the queue is read again.
      for (const watcher of this.#closing.splice(0, this.#mostEventsAtOnce / 8)) watcher.close();
      this.#events = 0;
      if (this.#closing.length > 0) this.#endTurnSoon();
      if (this.#isBusy) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, napMs);
      this.#isBusy = false;
    });
  }
}
