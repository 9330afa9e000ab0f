import pLimit from 'p-limit';
import { ProblemError } from '../../../../../protocol/problem';
import { compareText } from '../../../../core/model/collections';
import { isPackageName, type PackageName } from '../../../../core/model/name';
import { type AbsolutePath, absolutePath } from '../../../../core/model/path';
import { newestOf } from '../../../../core/model/release';
import { yieldToEventLoop } from '../../../../io/platform/yield-to-event-loop';
import type { FolderSource } from '../../../../io/registry/folder-source';
import { parseIndexFile } from '../../../../io/registry/index-file';
import { blobPath, feedPath, indexPath } from '../../../../io/registry/layout';
import { namesInFolder } from '../../../../io/registry/similar-names';
import type { Context } from '../../../../project/context';
import { manifestInTarball } from '../packed-files';
import { summaryOf } from '../queries';
import type { Summary } from '../storage';
import { FeedTail } from './feed-tail';
import { SummaryTable } from './summary-table';

interface Finding {
  /** Of the index file. Without one, the package is read again next time. */
  readonly stamp?: string;
  readonly releases: number;
  readonly summary?: Summary;
}

/** A folder of up to this many packages is looked through for every question. */
const smallFolder = 100;
/** A larger one is looked through in the background, for at most this share of the time. */
const busyShare = 0.02;

/**
 * What is known of all the packages of a folder. A publish or a yank shows at once, through the feed; a change made
 * by other means shows when the folder has next been looked through.
 */
export class FolderScan {
  readonly summaries = new SummaryTable();
  readonly #findings = new Map<PackageName, Finding>();
  readonly #feed: FeedTail;
  readonly #oneAtATime = pLimit(1);
  #isComplete = false;
  #isSaved = true;
  #nextScanAt = 0;

  constructor(
    private readonly context: Pick<Context, 'daemon' | 'signal'>,
    private readonly folder: AbsolutePath,
    private readonly source: FolderSource,
  ) {
    this.#feed = new FeedTail(absolutePath(folder, feedPath));
  }

  async current(): Promise<this> {
    await this.#oneAtATime(async () => {
      const changed = await this.#feed.advance();
      if (!this.#isComplete) this.#restore();
      if (!this.#isComplete || this.#findings.size <= smallFolder) return this.#scan();
      for (const name of changed) if (isPackageName(name)) await this.#examine(name);
      // A scan that fails leaves what was known, and the next is tried in its turn.
      if (performance.now() > this.#nextScanAt) this.#scan().catch(() => undefined);
    });
    return this;
  }

  /** The packages with releases that the feed does not tell of. */
  notYetReported(): PackageName[] {
    const notYetReported = [...this.#findings].filter(
      ([name, { releases }]) => releases > this.#feed.publishesOf(name),
    );
    return notYetReported.map(([name]) => name).sort(compareText);
  }

  async #scan(): Promise<void> {
    const started = performance.now();
    this.#nextScanAt = Number.POSITIVE_INFINITY;
    try {
      const names = new Set([...(await namesInFolder(this.folder)), ...this.#findings.keys()]);
      for (const name of names) await this.#examine(name);
      if (!this.#isSaved) this.context.daemon.database.set(this.#cacheKey, [...this.#findings]);
      this.#isSaved = true;
    } finally {
      // The first scan reads every package, which says nothing of what the next will cost.
      const rest = this.#isComplete ? (performance.now() - started) / busyShare : this.#findings.size;
      this.#nextScanAt = performance.now() + rest;
    }
    this.#isComplete = true;
  }

  async #examine(name: PackageName): Promise<void> {
    await yieldToEventLoop(this.context.signal);
    const file = this.source.look(indexPath(name));
    const known = this.#findings.get(name);
    if (file?.stamp && known?.stamp === file.stamp) return;
    const finding = file && (await this.#read(name, file.read(), file.stamp));
    // A background scan and the feed may both be at this package, and either may have read the older file.
    if (this.#findings.get(name) !== known) return this.#examine(name);
    this.#record(name, finding);
    this.#isSaved = false;
  }

  async #read(name: PackageName, bytes: Buffer, stamp: string | undefined): Promise<Finding> {
    try {
      const index = parseIndexFile(name, bytes, name);
      const [latest, releases] = [newestOf(index.releases), index.releases.length];
      if (!latest) return { stamp, releases };
      const packed = await manifestInTarball(absolutePath(this.folder, blobPath(latest.published.blake3)));
      // A mirror may get the tarball later.
      return { stamp: packed && stamp, releases, summary: summaryOf(name, latest, packed) };
    } catch (error) {
      // One malformed file must not take the whole listing down. Whoever asks for that package is told.
      if (error instanceof ProblemError && error.problem.code === 'M057_INDEX_E002') return { stamp, releases: 0 };
      throw error;
    }
  }

  #record(name: PackageName, finding: Finding | undefined): void {
    if (finding) this.#findings.set(name, finding);
    else this.#findings.delete(name);
    this.summaries.set(name, finding?.summary);
  }

  #restore(): void {
    const saved = this.context.daemon.database.get<[PackageName, Finding][]>(this.#cacheKey) ?? [];
    for (const [name, finding] of saved) this.#record(name, finding);
  }

  get #cacheKey(): string {
    return `folder-survey:${this.folder}`;
  }
}
