import { closeSync, type FSWatcher, mkdirSync, openSync, readFileSync, unlinkSync, watch } from 'node:fs';
import { join } from 'node:path';

const markerPatienceMs = 1000;
/** Waking for each event would slow whoever is linking or removing thousands of files. Far fewer than fill the queue come in this time. */
const napMs = 8;
const quietMs = 200;
const mostWaitingToClose = 10_000;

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
  readonly #markers = new Map<string, (hasArrived: boolean) => void>();
  readonly #closing: FSWatcher[] = [];
  readonly #closer = setTimeout(() => this.#closeSome(), quietMs);
  #events = 0;
  #isBusy = false;
  #lastBusyAt = 0;
  #lastMarker = 0;

  constructor(
    private readonly markerFolder: string,
    private readonly onLostEvents: () => void,
  ) {
    mkdirSync(markerFolder, { recursive: true, mode: 0o700 });
    watch(markerFolder, (_event, name) => {
      this.#count();
      if (name && this.#markers.has(name)) this.#settleMarkersUpTo(name);
    });
  }

  /** Every listener of the thread has to call it. */
  noteEvent(): void {
    this.#isBusy = true;
    this.#count();
  }

  /** Only once the queue has been quiet, since a closed watch's events fill it without being counted. */
  closeSoon(watcher: FSWatcher): void {
    if (this.#closing.push(watcher) === 1) this.#closer.refresh();
  }

  /** Makes a marker file and waits for its event, by when all earlier ones have been delivered. */
  drain(): Promise<void> {
    const name = `${process.pid}-${++this.#lastMarker}`;
    return new Promise((resolve) => {
      const settle = (hasArrived: boolean): void => {
        clearTimeout(timer);
        this.#markers.delete(name);
        if (!hasArrived) this.onLostEvents();
        resolve();
      };
      const timer = setTimeout(settle, markerPatienceMs, false);
      this.#markers.set(name, settle);
      try {
        closeSync(openSync(join(this.markerFolder, name), 'w'));
        unlinkSync(join(this.markerFolder, name));
      } catch {
        settle(false);
      }
    });
  }

  /** A marker that a later one has overtaken met a full queue. */
  #settleMarkersUpTo(arrived: string): void {
    for (const [name, settle] of this.#markers) {
      settle(name === arrived);
      if (name === arrived) return;
    }
  }

  #closeSome(): void {
    const isQuiet = performance.now() - this.#lastBusyAt > quietMs;
    if (this.#closing.length > (isQuiet ? 0 : mostWaitingToClose)) {
      // Each queues an event of its own, and the marker tells whether the queue had filled up before they were closed.
      for (const watcher of this.#closing.splice(0, this.#mostEventsAtOnce / 4)) watcher.close();
      void this.drain();
    }
    if (this.#closing.length > 0) this.#closer.refresh();
  }

  #count(): void {
    if (++this.#events >= this.#mostEventsAtOnce) this.onLostEvents();
    if (this.#events === 1) setImmediate(() => this.#endTurn());
  }

  #endTurn(): void {
    this.#events = 0;
    if (!this.#isBusy) return;
    this.#isBusy = false;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, napMs);
    this.#lastBusyAt = performance.now();
  }
}
