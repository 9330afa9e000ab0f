import { setTimeout as sleep } from 'node:timers/promises';
import { ProblemError } from '../../../../protocol/problem';
import type { Lock } from '../../../core/lockfile/lock';
import type { Workspace } from '../../../io/workspace/workspace';
import type { Context } from '../../../project/context';
import { AdvisoryDatabase, type FeedLocation, type FeedReading, feedLocationsOf, readFeed } from '../../audit';

interface Watch {
  /** The last that came. Absent while the first is on its way, and where the feed cannot be had. */
  reading?: FeedReading;
  asking?: Promise<void>;
  askedAt: number;
  /** An analysis has gone ahead without the answer. */
  isLate: boolean;
}

const patienceMs = 200;
const askAgainMs = 10 * 60_000;

/** Keeps one open project's advisories at hand, so that typing neither waits for a server nor asks it again and again. */
export class AdvisoryWatcher {
  #watches = new Map<string, Watch>();

  /** `context` outlives each analysis. `onNews` is called when one has missed a change. */
  constructor(
    private readonly context: Context,
    private readonly onNews: () => void,
    private readonly onBug: (error: unknown) => void,
  ) {}

  /** It holds the feeds that have answered so far. */
  async databaseFor({ offline }: Context, workspace: Workspace, lock: Lock): Promise<AdvisoryDatabase> {
    const context = { ...this.context, offline };
    const current = feedLocationsOf(context, workspace, lock).map((place) => {
      const key = JSON.stringify([place, offline]);
      const watch = this.#watches.get(key) ?? { askedAt: Number.NEGATIVE_INFINITY, isLate: false };
      const isDue = place.addresses[0]?.kind === 'folder' || performance.now() - watch.askedAt > askAgainMs;
      if (isDue && !watch.asking) watch.asking = this.#ask(context, place, watch);
      return [key, watch] as const;
    });
    this.#watches = new Map(current);

    const watches = current.map(([, watch]) => watch);
    const awaited = watches.flatMap(({ asking, isLate }) => (asking && !isLate ? asking : []));
    await Promise.race([Promise.all(awaited), sleep(patienceMs, undefined, { ref: false })]);
    for (const watch of watches) watch.isLate = watch.asking !== undefined;
    const readings = watches.flatMap(({ reading }) => reading ?? []);
    return new AdvisoryDatabase(readings, workspace.settings.ignoredAdvisories);
  }

  async #ask(context: Context, place: FeedLocation, watch: Watch): Promise<void> {
    const reading = await readFeed(context, place).catch((error: unknown) => {
      if (!(error instanceof ProblemError) && !context.signal.aborted) this.onBug(error);
      return undefined;
    });
    const wasMissed = watch.isLate && contentOf(reading) !== contentOf(watch.reading);
    Object.assign(watch, { reading, asking: undefined, askedAt: performance.now(), isLate: false } satisfies Watch);
    if (wasMissed && !context.signal.aborted) this.onNews();
  }
}

function contentOf(reading: FeedReading | undefined): string | undefined {
  return reading?.feed.entries.map(({ sha256 }) => sha256).join();
}
