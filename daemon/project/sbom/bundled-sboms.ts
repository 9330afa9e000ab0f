import { lockFileName } from '../../core/lockfile/lock';
import { parseLock } from '../../core/lockfile/parse';
import { membersOf } from '../../core/lockfile/select';
import { absolutePath } from '../../core/model/path';
import { bundledFiles } from '../../core/sbom/format';
import type { Declarations } from '../../core/sbom/from-lock';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../context';
import { projectSbom } from './project-sbom';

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
  return bundledFiles(await projectSbom(context, workspace, member, lock, { declarations }));
}
