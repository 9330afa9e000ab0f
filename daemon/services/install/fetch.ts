import { isDeepStrictEqual } from 'node:util';
import type { FetchResult, Installation } from '../../../protocol/install/fetch';
import type { SelectionParams } from '../../../protocol/selection';
import type { Lock, PackageId } from '../../core/lockfile/lock';
import { type SelectedPackage, type Selection, selectPackages } from '../../core/lockfile/select';
import { inTransaction } from '../../io/platform/transaction';
import type { Context } from '../../project/context';
import { type Project, withProjectLock } from '../../project/project';
import { warnOfReleases } from '../../project/release-warnings';
import { selectionOf } from '../../project/selection';
import { refuseUnsigned } from '../../project/signatures';
import { installPackages } from './install';
import { packageFolder } from './package-folders';
import { withUpToDateLock } from './up-to-date-lock';

export function fetchPackages(
  context: Context,
  params: SelectionParams & { readonly strictSigstore?: boolean },
): Promise<FetchResult> {
  return withProjectLock(context, async (project) => {
    const { workspace } = project;
    const { lock, selected, changes, downloaded } = await lockAndInstall(
      context,
      project,
      selectionOf(workspace, params),
      params,
    );
    const packages = Array.from(selected.values(), ({ locked }) => ({
      name: locked.name,
      version: locked.version.text,
      source: locked.source,
      path: packageFolder(workspace.root, lock, locked),
    }));
    return { packages, changes, downloaded };
  });
}

export interface Installed extends Installation {
  readonly lock: Lock;
  readonly selected: ReadonlyMap<PackageId, SelectedPackage>;
}

/** All that `fetch` does. Call it inside `withProjectLock`. */
export function lockAndInstall(
  context: Context,
  project: Project,
  selection: Selection,
  { strictSigstore = false } = {},
): Promise<Installed> {
  return inTransaction((transaction) =>
    withUpToDateLock(context, project, async (lock) => {
      const selected = selectAgain(lock, selection);
      const packages = Array.from(selected.values(), ({ locked }) => locked);
      if (strictSigstore) refuseUnsigned(packages);
      const installation = await installPackages(context, project, lock, packages, transaction);
      await warnOfReleases(context, project, lock, packages);
      return { lock, selected, ...installation };
    }),
  );
}

const lastSelected = new WeakMap<Lock, { selection: Selection; selected: Installed['selected'] }>();

/** Every `run` and most fetches ask for the same part of the same lock as the one before. */
function selectAgain(lock: Lock, selection: Selection): Installed['selected'] {
  const last = lastSelected.get(lock);
  if (last && isDeepStrictEqual(last.selection, selection)) return last.selected;
  const selected = selectPackages(lock, selection);
  lastSelected.set(lock, { selection, selected });
  return selected;
}
