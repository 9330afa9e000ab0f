import { setMaxListeners } from 'node:events';
import { unwatchFile, watchFile } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { ProjectState, ProjectStatus } from '../../../protocol/editor/language-server';
import { problemOf } from '../../../protocol/failure';
import type { Problem } from '../../../protocol/problem';
import type { RelockEvent } from '../../../protocol/relock/events';
import { defaultVendorFolder, manifestFileName } from '../../core/manifest/manifest';
import { type AbsolutePath, absolutePath, isWithin } from '../../core/model/path';
import { depsPath } from '../../io/store/deps-folder';
import type { Overlay } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { followProject } from '../relock';
import { AdvisoryWatcher } from './analysis/advisory-watcher';
import { type Analysis, completeAnalysis, provisionalAnalysis, readAnalysis, unfetchedIn } from './analysis/analyse';

export interface ProjectHost {
  overlay(): Overlay;
  onFindings(project: OpenProject, analysis: Analysis): void;
  /** The state or the packages have changed. */
  onStatus(status: ProjectStatus): void;
  onBug(error: unknown): void;
}

/** After this long, a solve that waits for a registry no longer holds up what the manifests alone can say. */
const patienceMs = 400;
/** Checking the Mochi files blocks the daemon, so it waits for a pause and lets completion go first. */
const typingPauseMs = 200;
/** Packages come and go by any process's hand, in a folder that may not exist yet. */
const installWatch = { interval: 1000, persistent: false };

/** Keeps one project's analysis up with the editor's text and the disk. Newer text cancels the work on older. */
export class OpenProject {
  readonly root: AbsolutePath;
  #latest: Analysis | undefined;
  #upToDate: Promise<void> = Promise.resolve();
  #running: AbortController | undefined;
  /** Stops what still works from the latest analysis, such as a search for fixes. */
  #finished: AbortController | undefined;
  #isRelocking = false;
  #relockFailure: Problem | undefined;
  #announced = '';
  #typingPause: NodeJS.Timeout | undefined;
  readonly #unfollow: () => void;
  readonly #closing = new AbortController();
  readonly #advisories: AdvisoryWatcher;

  constructor(
    private readonly context: Context,
    private readonly host: ProjectHost,
  ) {
    this.root = context.cwd;
    setMaxListeners(0, this.#closing.signal);
    const whileOpen = { ...context, signal: this.#closing.signal };
    this.#advisories = new AdvisoryWatcher(whileOpen, () => this.refresh(this.#relockFailure), host.onBug);
    this.#unfollow = followProject(context, this.root, (event) => this.#onRelockEvent(event));
    context.daemon.registries.indexListeners.add(this.#onIndexChanged);
    watchFile(depsPath(this.root), installWatch, this.noticeInstalls);
    watchFile(`${depsPath(this.root)}.json`, installWatch, this.noticeInstalls);
    this.refresh();
  }

  get status(): ProjectStatus {
    const { root } = this;
    const { project, state = 'stale', problems = [], graph, unfetched } = this.#latest ?? {};
    const manifest = project?.workspace.rootManifest.file.path ?? absolutePath(root, manifestFileName);
    if (this.#isRelocking) return { root, manifest, state: 'relocking', message: 'bringing the lock up to date' };
    const packages = graph?.lock.packages.filter(({ source }) => source !== 'workspace').length ?? 0;
    const calm: Partial<Record<ProjectState, string>> = {
      locked: unfetched ? unfetchedMessage(unfetched) : `${packagesAre(packages)} locked`,
      stale: 'the lock is behind the manifests',
      unlocked: 'there is no lock yet',
    };
    const failure = calm[state] ? this.#relockFailure : problems[0];
    const message = failure?.message.split('\n')[0] ?? calm[state] ?? '';
    return { root, manifest, state: calm[state] && failure ? 'error' : state, message, unfetched };
  }

  get vendorFolder(): AbsolutePath {
    return absolutePath(this.root, this.#latest?.project?.workspace.settings.vendor ?? defaultVendorFolder);
  }

  /** Where the project is at fault, any file may be the one that fixes it. */
  reads(file: AbsolutePath): boolean {
    const host = this.#latest?.project?.workspace.pathPackages.map(({ directory }) => directory) ?? [];
    return this.#latest?.state === 'error' || [this.root, ...host].some((folder) => isWithin(folder, file));
  }

  /** Of the text as it is now. */
  analysis(): Promise<Analysis | undefined> {
    if (this.#typingPause) this.refresh(this.#relockFailure);
    return this.analysisOfManifests();
  }

  /** Its findings in Mochi files may be a few keystrokes behind. */
  async analysisOfManifests(): Promise<Analysis | undefined> {
    let awaited: Promise<void>;
    do {
      awaited = this.#upToDate;
      await awaited;
    } while (awaited !== this.#upToDate);
    return this.#latest;
  }

  /** A relock's failure is shown until the next change, which may have fixed it. */
  refresh(relockFailure?: Problem): void {
    this.#relockFailure = relockFailure;
    clearTimeout(this.#typingPause);
    this.#typingPause = undefined;
    this.#running?.abort();
    const work = new AbortController();
    setMaxListeners(0, work.signal);
    this.#running = work;
    this.#upToDate = this.#analyse(work).catch((error) => this.#fail(work, error));
  }

  refreshAfterTyping(): void {
    clearTimeout(this.#typingPause);
    this.#typingPause = setTimeout(() => this.refresh(this.#relockFailure), typingPauseMs);
  }

  readonly noticeInstalls = (): void => {
    const latest = this.#latest;
    try {
      if (!latest || this.#isRelocking || isDeepStrictEqual(unfetchedIn(latest), latest.unfetched)) return;
    } catch {
      // The analysis meets the same fault, and shows it.
    }
    this.refresh(this.#relockFailure);
  };

  close(): void {
    clearTimeout(this.#typingPause);
    unwatchFile(depsPath(this.root), this.noticeInstalls);
    unwatchFile(`${depsPath(this.root)}.json`, this.noticeInstalls);
    this.#unfollow();
    this.context.daemon.registries.indexListeners.delete(this.#onIndexChanged);
    this.#closing.abort();
    this.#running?.abort();
    this.#finished?.abort();
  }

  async #analyse(work: AbortController): Promise<void> {
    const { signal } = work;
    // Changes that have come in together are analysed once.
    await nextTurn(undefined, { signal });
    const read = readAnalysis({ ...this.context, signal }, this.host.overlay(), this.#latest);
    const completed = completeAnalysis(read, this.#advisories).then(
      (analysis) => {
        if (signal.aborted) return;
        this.#finished?.abort();
        [this.#finished, this.#running] = [work, undefined];
        this.#show(analysis);
      },
      (error) => this.#fail(work, error),
    );
    const isLate = await Promise.race([completed, sleep(patienceMs, true, { ref: false })]);
    if (isLate && !signal.aborted) this.#show(provisionalAnalysis(read, this.#latest));
  }

  #fail({ signal }: AbortController, error: unknown): void {
    if (signal.aborted) return;
    this.host.onBug(error);
    this.#show({
      ...this.#latest,
      context: this.context,
      state: 'error',
      problems: [problemOf(error)],
      warnings: [],
      unfetched: undefined,
    });
  }

  #show(analysis: Analysis): void {
    this.#latest = analysis;
    this.host.onFindings(this, analysis);
    this.#announce();
  }

  #announce(): void {
    const { status } = this;
    const lock = this.#latest?.graph?.lock;
    const packages = lock?.packages.map(({ name, version, gitRev }) => name + version.text + (gitRev ?? ''));
    const news = JSON.stringify([status, lock?.manifestHash, packages]);
    if (news !== this.#announced) this.host.onStatus(status);
    this.#announced = news;
  }

  /** Whoever read it, it may tell of a yank. */
  readonly #onIndexChanged = (name: string): void => {
    if (this.#latest?.graph?.lock.packages.some((locked) => locked.name === name)) this.refresh(this.#relockFailure);
  };

  #onRelockEvent(event: RelockEvent): void {
    if (event.kind === 'polling' || event.kind === 'waiting') return;
    if (event.kind !== 'changed') this.#isRelocking = event.kind === 'relocking';
    if (event.kind === 'relocking') this.#announce();
    else this.refresh(event.kind === 'failed' ? event.problem : undefined);
  }
}

function unfetchedMessage({ missing, stale }: NonNullable<ProjectStatus['unfetched']>): string {
  const faults = [
    missing > 0 && `${packagesAre(missing)} not fetched`,
    stale > 0 && `${packagesAre(stale)} not at the locked version`,
  ];
  return faults.filter(Boolean).join(', and ');
}

function packagesAre(count: number): string {
  return count === 1 ? '1 package is' : `${count} packages are`;
}
