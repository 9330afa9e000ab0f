// When to relock, and when not to. What a relock is comes from the layer above, as a job.

import { setMaxListeners } from 'node:events';
import type { Environment } from '../../../../protocol/environment';
import { problemOf } from '../../../../protocol/failure';
import type { RelockEvent, RelockOutcome, WatchStatus } from '../../../../protocol/relock/events';
import type { AbsolutePath } from '../../../core/model/path';
import { DroppedPins } from './dropped-pins';
import { FolderWatcher, type StartWatching } from './folder-watcher';
import { openGitOperation } from './git-operation';
import { type Inputs, readInputs } from './inputs';

/** The quiet that ends a burst of events, such as a save by rename or a checkout. */
const settleMs = 30;
/** A folder that never falls quiet still gets a look this often. */
const longestSettleMs = 1000;
const gitRecheckMs = 150;

export interface Attempt {
  readonly signal: AbortSignal;
  readonly droppedPins: DroppedPins;
  /** Call it before each write. It throws if an input has changed, or git has begun an operation. */
  checkStillWanted(): void;
}

export interface RelockJob {
  /** Asked at each save, since user config may change at any time. */
  isOn(): boolean;
  run(attempt: Attempt): Promise<RelockOutcome>;
}

export class ProjectWatch {
  readonly listeners = new Set<(event: RelockEvent) => void>();
  /** From the last request that counted. */
  job: RelockJob | undefined;
  lastUsed = Date.now();
  readonly droppedPins = new DroppedPins();
  readonly #watcher: FolderWatcher;
  #seen: Inputs;
  /** The manifests have changed, and no relock has come to an end since. */
  #isDue = false;
  #waitingFor: string | undefined;
  #commands = 0;
  #running: { readonly work: AbortController; readonly ended: Promise<void> } | undefined;
  #timer: NodeJS.Timeout | undefined;
  #firstEventAt = 0;
  #isClosed = false;

  constructor(
    readonly root: AbsolutePath,
    private readonly env: Environment,
    start: StartWatching,
    private readonly onEvent: (event: RelockEvent) => void,
  ) {
    const onFailure = (reason: string): void => this.#emit({ kind: 'polling', reason });
    this.#watcher = new FolderWatcher(() => this.#scheduleCheck(), onFailure, start);
    this.#seen = readInputs(root, env);
    this.#watcher.watch(this.#seen.folders);
  }

  get status(): WatchStatus {
    return {
      root: this.root,
      autoRelock: this.job?.isOn() ?? false,
      folders: this.#watcher.size,
      polling: this.#watcher.failure,
    };
  }

  /** Relocks if the lock is stale, though nothing has been saved. */
  catchUp(): void {
    this.#isDue = true;
    this.#scheduleCheck();
  }

  /** Cancels any relock and starts none until the command is over. A relock's own turn passes straight through. */
  async pauseFor<Result>(signal: AbortSignal, command: () => Promise<Result>): Promise<Result> {
    if (signal === this.#running?.work.signal) return command();
    this.#commands++;
    this.#running?.work.abort();
    try {
      return await command();
    } finally {
      this.#commands--;
      this.#scheduleCheck();
    }
  }

  /** Takes these inputs as dealt with, because a command has just locked them. */
  settle(): void {
    this.#observe();
    this.#isDue = false;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#running?.work.abort();
    await Promise.all([this.#watcher.close(), this.#running?.ended]);
  }

  #scheduleCheck(delayMs = settleMs): void {
    if (this.#isClosed) return;
    if (!this.#timer) this.#firstEventAt = performance.now();
    else if (performance.now() - this.#firstEventAt > longestSettleMs) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      try {
        this.#checkInputs();
      } catch (error) {
        this.#emit({ kind: 'failed', problem: problemOf(error) });
      }
    }, delayMs).unref();
  }

  #checkInputs(): void {
    if (this.#observe()) this.#running?.work.abort();
    if (!this.#isDue || this.#running || this.#commands > 0) return;
    const { job } = this;
    if (!job?.isOn()) {
      this.#isDue = false;
      return;
    }
    const operation = openGitOperation(this.root);
    if (operation && operation !== this.#waitingFor) this.#emit({ kind: 'waiting', operation });
    this.#waitingFor = operation;
    if (operation) this.#scheduleCheck(gitRecheckMs);
    else if (this.#seen.lock === undefined) this.#isDue = false;
    else {
      const work = new AbortController();
      setMaxListeners(0, work.signal);
      // On a later turn, so that the job finds `#running` set.
      this.#running = { work, ended: Promise.resolve().then(() => this.#relock(job, work)) };
    }
  }

  /** Whether anything differs from the last look. A lock that changes by itself is the user's doing, and stays. */
  #observe(): boolean {
    const [before, now] = [this.#seen, readInputs(this.root, this.env)];
    this.#seen = now;
    this.#watcher.watch(now.folders);
    this.#isDue ||= now.manifests !== before.manifests;
    const hasChanged = now.manifests !== before.manifests || now.lock !== before.lock;
    if (hasChanged) this.#emit({ kind: 'changed' });
    return hasChanged;
  }

  async #relock(job: RelockJob, work: AbortController): Promise<void> {
    const started = performance.now();
    const { signal } = work;
    const { manifests } = this.#seen;
    const checkStillWanted = (): void => {
      if (this.#observe() || openGitOperation(this.root)) work.abort();
      signal.throwIfAborted();
    };
    this.#emit({ kind: 'relocking' });
    let ending: RelockEvent;
    try {
      const outcome = await job.run({ signal, droppedPins: this.droppedPins, checkStillWanted });
      ending = { kind: 'done', ms: Math.round(performance.now() - started), ...outcome };
    } catch (error) {
      const problem = problemOf(error);
      const wasOvertaken = signal.aborted || problem.code === 'M057_LOCK_E010';
      ending = wasOvertaken ? { kind: 'cancelled' } : { kind: 'failed', problem };
    }
    this.#running = undefined;
    if (ending.kind !== 'cancelled' && manifests === this.#seen.manifests) this.#isDue = false;
    this.#emit(ending);
    this.#scheduleCheck();
  }

  #emit(event: RelockEvent): void {
    this.lastUsed = Date.now();
    for (const listener of [this.onEvent, ...this.listeners]) listener(event);
  }
}
