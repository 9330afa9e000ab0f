import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { gitUrlOf, idOf, type LockedPackage } from '../../core/lockfile/lock';
import { manifestFileName } from '../../core/manifest/manifest';
import { leavesFolder } from '../../core/manifest/read-values';
import { absolutePath } from '../../core/model/path';
import { checkoutCommit } from '../../io/git/checkout';
import { missingContentWarnings } from '../../io/git/missing-content';
import { cacheFolderOf } from '../../io/git/repository';
import { acquireLock, tryLock } from '../../io/platform/file-lock';
import { moveInto, readingIfPresent, removeTree } from '../../io/platform/files';
import { temporaryBeside } from '../../io/platform/temporary-files';
import { canWrite } from '../../io/platform/writable-home';
import { gitAddressesOf } from '../../io/workspace/git-packages';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';

/** Lends out a git package's folder at its locked commit, holding its repository's lock so that cleaning spares it. */
export async function withGitPackage<Result>(
  context: Context,
  workspace: Workspace,
  locked: LockedPackage,
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  const { home } = context.daemon;
  const { path = '.', gitRev = '' } = locked;
  const url = gitUrlOf(locked) ?? '';
  const access = {
    home,
    env: context.env,
    offline: isOffline(context),
    project: workspace.root,
    addresses: gitAddressesOf(workspace),
  };
  const root = await checkoutCommit(context, access, url, gitRev);
  const folder = absolutePath(root, path);
  // A cache that cannot be written cannot be cleaned either.
  const lockPath = `${cacheFolderOf(home, url)}.lock`;
  const lock = canWrite(lockPath) ? await acquireLock(lockPath, context.signal) : undefined;
  try {
    if (!leavesFolder(path) && existsSync(join(folder, manifestFileName))) {
      for (const warning of missingContentWarnings(url, root, folder)) warn(context, warning);
      return await use(folder);
    }
  } finally {
    lock?.release();
  }
  throw new ProblemError({
    code: 'M057_BLOB_E009',
    message: `the locked commit of \`${idOf(locked)}\` has no package at \`${path}\``,
    hint: `run \`mochi pkg update ${locked.name}\``,
  });
}

/** Removes every cached repository that is not in use. Each is moved away first, so that none is ever seen in part. */
export async function removeGitCheckouts(home: string): Promise<void> {
  const root = join(home, 'git');
  const entries = readingIfPresent(root, () => readdirSync(root, { withFileTypes: true })) ?? [];
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    const folder = join(root, name);
    const isDiscarded = name.startsWith('.');
    const aside = isDiscarded ? folder : temporaryBeside(folder);
    if (!isDiscarded) {
      const lock = tryLock(`${folder}.lock`);
      if (!lock) continue;
      try {
        if (existsSync(folder)) moveInto(folder, aside);
      } finally {
        lock.release();
      }
    }
    await removeTree(aside);
  }
}
