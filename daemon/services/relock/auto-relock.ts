// Which projects auto-relock covers, and with whose settings.

import { existsSync } from 'node:fs';
import { isSameFolder } from '../../../protocol/daemon/address';
import { isSwitchedOn } from '../../../protocol/environment';
import { ProblemError } from '../../../protocol/problem';
import type { RelockEvent } from '../../../protocol/relock/events';
import type { SelectionParams } from '../../../protocol/selection';
import type { AbsolutePath } from '../../core/model/path';
import { readUserConfig } from '../../io/platform/user-config';
import { findRoot } from '../../io/workspace/discover';
import { manifestReaderFor } from '../../io/workspace/read-workspace';
import type { ProjectWatch, RelockJob } from '../../io/workspace/watching/project-watch';
import type { Context } from '../../project/context';
import { manifestHashOf } from '../../project/locking/manifest-hash';
import { openProject } from '../../project/project';
import { relock } from './relock';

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

/** After a command that may write the lock. A `fetch` also says what later relocks install. */
export async function watchAfterCommand(
  caller: Context,
  succeeded: boolean,
  selection?: SelectionParams,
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
  if (!succeeded) return;
  watch.settle();
  // A save may have slipped in after the command read the manifests.
  if (stored?.lock?.manifestHash !== (await manifestHashOf(workspace))) watch.catchUp();
}

const selections = new WeakMap<ProjectWatch, SelectionParams>();

function startAutoRelock(watch: ProjectWatch, caller: Context, selection?: SelectionParams): void {
  if (selection) selections.set(watch, selection);
  const context = { ...caller, members: undefined, label: 'auto-relock', report: () => undefined };
  const job: RelockJob = {
    isOn: () => whyAutoRelockIsOff(context) === undefined,
    run: (attempt) =>
      relock(
        { ...context, cwd: folderFor(caller, watch.root), signal: attempt.signal },
        selections.get(watch) ?? {},
        attempt,
      ),
  };
  watch.job = job.isOn() ? job : undefined;
}

/** The caller's own folder, from which a relative registry is read, for as long as it is there and in the project. */
function folderFor({ cwd, env }: Context, root: AbsolutePath): AbsolutePath {
  const found = existsSync(cwd) ? findRoot(manifestReaderFor(cwd, env), cwd)?.directory : undefined;
  return found !== undefined && isSameFolder(found, root) ? cwd : root;
}
