import { usageError } from '../../../protocol/failure';
import type { Task } from '../../../protocol/progress';
import { shellWord } from '../../../protocol/shell-word';
import { isGitAddress, isValidGitRef, withoutCredentials } from '../../core/manifest/git-address';
import type { GitRef } from '../../core/model/dependency';
import type { PackageName } from '../../core/model/name';
import type { AbsolutePath } from '../../core/model/path';
import { checkoutCommit } from '../git/checkout';
import { resolveRef } from '../git/commits';
import type { GitAccess } from '../git/repository';
import { ManifestReader } from './manifest-reader';

/** The name of the package in a folder, for a user who gave only the folder. */
export function nameAtPath(folder: AbsolutePath, shownAs: string = folder): PackageName {
  const reader = new ManifestReader(folder);
  const parsed = reader.peek(folder);
  const name = parsed && reader.use(parsed)?.package?.name;
  reader.throwFirstProblem();
  if (name) return name;
  throw usageError(
    `\`${shownAs}\` has no \`mochi.toml\` with a \`[package]\` at its top`,
    shownAs === folder
      ? 'give the folder that holds the package'
      : `name the package, as in \`mochi pkg add <PACKAGE> --git ${shellWord(shownAs)}\``,
  );
}

/** The name of the package at the top of a repository. */
export async function nameInRepository(
  task: Task,
  access: GitAccess,
  address: string,
  ref: GitRef | undefined,
): Promise<PackageName> {
  const url = withoutCredentials(address);
  if (!isGitAddress(address))
    throw usageError(`\`${url}\` is not a git address`, 'give an `https:`, `ssh:` or `file:` URL');
  if (ref && !isValidGitRef(ref)) throw usageError(`\`${ref.name}\` is not a valid ${ref.kind}`, 'check its spelling');
  const signedIn = { ...access, addresses: new Map([[url, address]]) };
  return nameAtPath(await checkoutCommit(task, signedIn, url, await resolveRef(task, signedIn, url, ref)), url);
}
