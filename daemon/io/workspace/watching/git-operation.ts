import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { AbsolutePath } from '../../../core/model/path';

/** What git keeps in its folder while the working tree is not the user's last word. */
const markers = {
  'rebase-merge': 'a rebase',
  'rebase-apply': 'a rebase',
  MERGE_HEAD: 'a merge',
  CHERRY_PICK_HEAD: 'a cherry-pick',
  REVERT_HEAD: 'a revert',
  sequencer: 'a cherry-pick or revert',
  BISECT_LOG: 'a bisection',
  'index.lock': 'a change to the working tree',
  'HEAD.lock': 'a change to the working tree',
};

/** The operation that git has open in the repository around this folder, such as "a rebase". */
export function openGitOperation(folder: AbsolutePath): string | undefined {
  const gitFolder = gitFolderOf(folder);
  return gitFolder && Object.entries(markers).find(([marker]) => existsSync(join(gitFolder, marker)))?.[1];
}

function gitFolderOf(folder: string): string | undefined {
  const dotGit = join(folder, '.git');
  try {
    if (statSync(dotGit).isDirectory()) return dotGit;
    // A linked worktree or a submodule has a file that points to its folder.
    const target = /^gitdir: (.*)/.exec(readFileSync(dotGit, 'utf8'))?.[1];
    return target && resolve(folder, target);
  } catch {
    return dirname(folder) === folder ? undefined : gitFolderOf(dirname(folder));
  }
}
