import { lockFileName } from '../../lockfile/lock';
import { parseLock } from '../../lockfile/parse';
import { membersOf } from '../../lockfile/select';
import { absolutePath } from '../../model/path';
import { bundledFiles } from '../../sbom/format';
import type { Declarations } from '../../sbom/from-lock';
import type { LocalPackage, Workspace } from '../../workspace/workspace';
import type { Context } from '../context';
import { describe } from './describe';

/** The SBOMs that go into a member's tarball, by path. A lock that does not hold this version of it gives none. */
export async function bundledSboms(
  context: Context,
  workspace: Workspace,
  member: LocalPackage,
  lockText: string,
  declarations?: Declarations,
): Promise<Map<string, string>> {
  const lock = parseLock({ path: absolutePath(workspace.root, lockFileName), text: lockText, encoding: 'utf-8' });
  const own = membersOf(lock).find(({ name }) => name === member.name);
  if (own?.version.text !== member.release.version.text) return new Map();
  return bundledFiles(await describe(context, workspace, member, lock, { declarations }));
}
