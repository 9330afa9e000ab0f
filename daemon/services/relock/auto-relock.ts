// Which projects auto-relock covers, and with whose settings.

import { existsSync } from 'node:fs';
import { isSameFolder } from '../../../protocol/daemon/address';
import { isSwitchedOn } from '../../../protocol/environment';
import { ProblemError } from '../../../protocol/problem';
import type { RelockEvent } from '../../../protocol/relock/events';
import type { SelectionParams } from '../../../protocol/selection';
import type { AbsolutePath } from '../../core/model/path';
import { statIfPresent } from '../../io/platform/files';
import { withUmask } from '../../io/platform/umask';
import { readUserConfig } from '../../io/platform/user-config';
import { findRoot } from '../../io/workspace/discover';
import { manifestReaderFor } from '../../io/workspace/read-workspace';
import type { ProjectWatch, RelockJob } from '../../io/workspace/watching/project-watch';
import type { Context } from '../../project/context';
import { manifestHashOf } from '../../project/locking/manifest-hash';
import { openProject, type Project } from '../../project/project';
import { relock } from './relock-on-save';

export function whyAutoRelockIsOff({ env, cwd, locked, dryRun }: Context): string | undefined {
  if (locked || dryRun) return 'the lock may not be changed';
  const asked = isSwitchedOn(env.MOCHI_AUTO_RELOCK);
  if (asked !== undefined) return asked ? undefined : '`MOCHI_AUTO_RELOCK` switches it off';
  try {
    const configured = readUserConfig(env, cwd)['auto-relock'];
    if (configured !== undefined) return configured ? undefined : '`auto-relock` in the user config switches it off';
  } catch (error) {
    if (error instanceof ProblemError) return error.message;
    throw error;
  }
  return isSwitchedOn(env.CI) ? '`CI` is set' : undefined;
}

/** For an editor: listens to a project until the result is called, and covers it unless nothing may be written. */
export function followProject(context: Context, root: AbsolutePath, onEvent: (event: RelockEvent) => void): () => void {
  const watch = context.daemon.watches.open(root, context.env);
  if (!context.locked && !context.dryRun) startAutoRelock(watch, context);
  watch.listeners.add(onEvent);
  return () => void watch.listeners.delete(onEvent);
}

export interface CommandOutcome {
  /** In milliseconds since the epoch. */
  readonly startedAt: number;
  readonly succeeded: boolean;
  readonly selection?: SelectionParams;
}

/** After a command that may write the lock. A `fetch` also says what later relocks install. */
export async function watchAfterCommand(
  caller: Context,
  { startedAt, succeeded, selection }: CommandOutcome,
): Promise<void> {
  const { watches } = caller.daemon;
  const isOff = whyAutoRelockIsOff(caller) !== undefined;
  if (caller.locked || caller.dryRun || (isOff && watches.isEmpty)) return;
  const context = { ...caller, members: undefined, signal: new AbortController().signal, report: () => undefined };
  // A manifest that the command could not read is still its project's, and the save that fixes it should relock.
  const { workspace, stored } = openProject(context, { lenient: true });
  const watch = isOff || !stored ? watches.find(workspace.root) : watches.open(workspace.root, context.env);
  if (!watch) return;
  startAutoRelock(watch, context, selection);
  watches.evict();
  if (succeeded) watch.settle();
  // The watch sees every save from here on. One that came since the command read the manifests shows in a new reading.
  const now = openProject(context, { lenient: true });
  const isStale = now.stored?.lock?.manifestHash !== (await manifestHashOf(now.workspace));
  // After a failure the lock may be stale anyway, and to relock would be to do behind the user's back what just failed.
  if (isStale && (succeeded || wasSavedSince(now, startedAt))) watch.catchUp();
}

/** A file's time comes from a clock that may be a tick behind. */
const clockTickMs = 16;

function wasSavedSince({ original }: Project, time: number): boolean {
  return original.some(({ path }) => (statIfPresent(path)?.ctimeMs ?? time) >= time - clockTickMs);
}

const selections = new WeakMap<ProjectWatch, SelectionParams>();

function startAutoRelock(watch: ProjectWatch, caller: Context, selection?: SelectionParams): void {
  if (selection) selections.set(watch, selection);
  const context = { ...caller, members: undefined, label: 'auto-relock', isBackground: true, report: () => undefined };
  const job: RelockJob = {
    isOn: () => whyAutoRelockIsOff(context) === undefined,
    run: (attempt) =>
      withUmask(caller.umask, () =>
        relock(
          { ...context, cwd: folderFor(caller, watch.root), signal: attempt.signal },
          selections.get(watch) ?? {},
          attempt,
        ),
      ),
  };
  watch.job = job.isOn() ? job : undefined;
}

/** The caller's own folder, from which a relative registry is read, for as long as it is there and in the project. */
function folderFor({ cwd, env }: Context, root: AbsolutePath): AbsolutePath {
  const found = existsSync(cwd) ? findRoot(manifestReaderFor(cwd, env), cwd)?.directory : undefined;
  return found !== undefined && isSameFolder(found, root) ? cwd : root;
}
