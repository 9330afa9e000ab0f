import { copyFile, mkdtemp, realpath } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { mapStrings } from '../../../protocol/one-line';
import { ProblemError } from '../../../protocol/problem';
import type { LockedPackage } from '../../core/lockfile/lock';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { filesBelow, makeFolder, removeTree } from '../../io/platform/files';
import { DepsFolder } from '../../io/store/deps-folder';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import type { Installed } from './fetch';
import { PackageFetcher } from './package-fetcher';
import { needsFetching, packageFolder } from './package-folders';
import { planInstall } from './plan-install';

/**
 * Gives `work` a root below which `packageFolder` finds every selected package. That is the project's own, unless a dry
 * run has left some uninstalled: then it is a temporary one, whose paths in the outcome are put back to the project's.
 */
export async function withInstalledRoot<Result>(
  context: Context,
  project: Project,
  { lock, selected, changes }: Installed,
  work: (root: AbsolutePath) => Promise<Result>,
): Promise<Result> {
  const { root } = project.workspace;
  if (!context.dryRun || changes.length === 0) return work(root);
  const packages = Array.from(selected.values(), ({ locked }) => locked).filter(needsFetching);
  const { arriving } = await planInstall(context, project, new DepsFolder(root), { lock, packages });
  const standIn = absolutePath(await realpath(await mkdtemp(join(tmpdir(), 'mochi-'))));
  const inProject = <Data>(data: Data): Data =>
    mapStrings(
      data,
      (text) => text.replaceAll(standIn, () => root),
      () => false,
    );
  try {
    const copy = (from: string, locked: LockedPackage): Promise<void> =>
      copyFiles(absolutePath(from), packageFolder(standIn, lock, locked));
    const fetcher = new PackageFetcher(context, project);
    await fetcher.forEach('Checking', arriving, ({ locked, vendor }) =>
      fetcher.withPackage(locked, vendor, ({ folder }) => copy(folder, locked)),
    );
    const arrived = new Set(arriving.map(({ locked }) => locked));
    for (const locked of packages) if (!arrived.has(locked)) await copy(packageFolder(root, lock, locked), locked);
    return inProject(await work(standIn));
  } catch (error) {
    throw error instanceof ProblemError ? new ProblemError(inProject(error.problem)) : error;
  } finally {
    await removeTree(standIn);
  }
}

/** File by file, since a copy of a read-only folder could not be removed. */
async function copyFiles(from: AbsolutePath, to: AbsolutePath): Promise<void> {
  for (const path of filesBelow(from)) {
    makeFolder(dirname(join(to, path)));
    await copyFile(join(from, path), join(to, path));
  }
}
