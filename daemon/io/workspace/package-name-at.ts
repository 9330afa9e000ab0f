import { usageError } from '../../../protocol/failure';
import type { Task } from '../../../protocol/progress';
import { shellWord } from '../../../protocol/shell-word';
import { isGitAddress, isValidGitRef, withoutCredentials } from '../../core/manifest/git-address';
import { sortedUnique } from '../../core/model/collections';
import type { GitRef } from '../../core/model/dependency';
import { listOfLiterals } from '../../core/model/english-list';
import type { PackageName } from '../../core/model/name';
import type { AbsolutePath } from '../../core/model/path';
import { checkoutCommit } from '../git/checkout';
import { resolveRef } from '../git/commits';
import type { GitAccess } from '../git/repository';
import { ManifestReader } from './manifest-reader';
import { expandPattern } from './member-patterns';

/** The name of the package in a folder, for a user who gave only the folder. */
export function nameAtPath(folder: AbsolutePath): PackageName {
  const reader = new ManifestReader(folder);
  const name = nameAtTop(reader, folder);
  if (name) return name;
  const [inner] = packagesBelow(reader, folder);
  throw usageError(
    `\`${folder}\` has no \`mochi.toml\` with a \`[package]\``,
    inner ? `give a package's own folder, such as \`${inner.directory}\`` : 'check the path',
  );
}

/** The name of the package at the top of a repository, or else of its only one. */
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
  const root = await checkoutCommit(task, signedIn, url, await resolveRef(task, signedIn, url, ref));
  const reader = new ManifestReader(root);
  const top = nameAtTop(reader, root);
  const names = top ? [top] : sortedUnique(packagesBelow(reader, root).map(({ name }) => name));
  const [first, second] = names;
  if (!first)
    throw usageError(`\`${url}\` has no \`mochi.toml\` with a \`[package]\``, 'check the address and the ref');
  if (!second) return first;
  const flags = `--git ${shellWord(url)}${ref ? ` --${ref.kind} ${shellWord(ref.name)}` : ''}`;
  throw usageError(
    `\`${url}\` has several packages: ${listOfLiterals(names, 8)}`,
    `name one, as in \`mochi pkg add ${first} ${flags}\``,
  );
}

function nameAtTop(reader: ManifestReader, folder: AbsolutePath): PackageName | undefined {
  const parsed = reader.tryParse(folder);
  const name = parsed && reader.addToProject(parsed)?.package?.name;
  reader.throwFirstProblem();
  return name;
}

/** Two levels down, which is where a workspace keeps them. */
function packagesBelow(reader: ManifestReader, root: AbsolutePath): { name: PackageName; directory: AbsolutePath }[] {
  return [...expandPattern(root, '*'), ...expandPattern(root, '*/*')].flatMap((directory) => {
    const name = reader.tryParse(directory)?.manifest?.package?.name;
    return name ? { name, directory } : [];
  });
}
