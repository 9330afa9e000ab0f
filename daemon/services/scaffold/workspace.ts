import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { didYouMean } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import type {
  MemberList,
  MembershipChange,
  workspaceAddMethod,
  workspaceRemoveMethod,
} from '../../../protocol/scaffold/scaffold';
import { shellWord } from '../../../protocol/shell-word';
import { leavesFolder } from '../../core/manifest/read-values';
import { at } from '../../core/model/collections';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { withChosenMembers } from '../../io/workspace/chosen-members';
import { findEnclosingWorkspace, findRoot, noManifest } from '../../io/workspace/discover';
import { miscasedManifestHint } from '../../io/workspace/manifest-reader';
import { withMember, withoutMember } from '../../io/workspace/membership';
import { inspectWorkspace, manifestReaderFor, readWorkspace } from '../../io/workspace/read-workspace';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { editRoot } from './edit-workspace-root';

export function listMembers(context: Context): MemberList {
  const workspace = withChosenMembers(readWorkspace(context, context.cwd, context.env), context.cwd, context.members);
  return memberListOf({ ...workspace, members: workspace.chosen ?? workspace.members });
}

export function checkWorkspace(context: Context): MemberList {
  const { workspace, problems, warnings } = inspectWorkspace(context.cwd, context.env);
  for (const warning of warnings) warn(context, warning);
  if (workspace && problems.length === 0) return memberListOf(workspace);
  const first = at(problems, 0);
  if (problems.length === 1) throw new ProblemError(first);
  throw new ProblemError({
    code: first.code,
    message: `the workspace has ${problems.length} faults`,
    related: problems,
  });
}

export async function addMember(
  context: Context,
  params: CheckedParamsOf<typeof workspaceAddMethod>,
): Promise<MembershipChange> {
  const root = rootToEdit(context);
  const directory = absolutePath(context.cwd, params.path);
  const path = portableRelative(root, directory);
  if (leavesFolder(path)) {
    const hint = `members live below the root; \`mochi pkg add ${shellWord(directory)}\` depends on a package elsewhere`;
    throw new ProblemError({ code: 'M057_WORKSPACE_E004', message: `\`${directory}\` is outside \`${root}\``, hint });
  }
  if (!manifestReaderFor(context.cwd, context.env).tryParse(directory)) {
    const hint =
      miscasedManifestHint(directory) ?? `\`mochi pkg new ${shellWord(params.path)}\` creates a package there`;
    throw new ProblemError({ code: 'M057_WORKSPACE_E006', message: `\`${directory}\` has no \`mochi.toml\``, hint });
  }
  const { after, changed } = await editRoot(context, root, ({ rootManifest }) => withMember(rootManifest, path));
  return { root, path, name: after.members.find((member) => member.directory === directory)?.name, changed };
}

export async function removeMember(
  context: Context,
  { member }: CheckedParamsOf<typeof workspaceRemoveMethod>,
): Promise<MembershipChange> {
  const root = rootToEdit(context);
  const { before, after, changed } = await editRoot(context, root, (workspace) =>
    withoutMember(workspace.rootManifest, findMember(context, workspace, member).path),
  );
  const { name, path } = findMember(context, before, member);
  for (const dependent of after.members) {
    for (const [dependency, declaration] of dependent.declarations) {
      if (dependency.name !== name || dependency.origin.kind !== 'registry') continue;
      const message = `\`${dependent.name}\` will now take \`${name}\` from a registry`;
      warn(context, {
        message,
        hint: 'give it a `path` to keep the local one',
        ...declaration.manifest.placeOf(declaration.path),
      });
    }
  }
  return { root, path, name, changed };
}

/** By name, by folder, or by an entry of `members` whose folder is gone. */
function findMember({ cwd }: Context, workspace: Workspace, wanted: string): { name?: string; path: string } {
  const { members } = memberListOf(workspace);
  const paths = [cwd, workspace.root].map((base) => portableRelative(workspace.root, absolutePath(base, wanted)));
  const member = members.find(({ name }) => name === wanted) ?? members.find(({ path }) => paths.includes(path));
  const path = member?.path ?? paths.find((entry) => workspace.settings.members.includes(entry));
  if (path === '.' && workspace.rootManifest.package) {
    throw usageError(`\`${member?.name}\` is the workspace's root package`, 'only other members can be removed');
  }
  if (path !== undefined) return { name: member?.name, path };
  throw new ProblemError({
    code: 'M057_WORKSPACE_E008',
    message: `the workspace has no member \`${wanted}\``,
    hint: didYouMean(
      wanted,
      members.map(({ name }) => name),
      '`mochi pkg workspace ls` lists them',
    ),
  });
}

/** A package that is in no workspace becomes the root of one. */
function rootToEdit({ cwd, env }: Context): AbsolutePath {
  const reader = manifestReaderFor(cwd, env);
  const root = findEnclosingWorkspace(reader, cwd) ?? findRoot(reader, cwd);
  if (!root) throw noManifest(reader, cwd);
  return root.directory;
}

export function memberListOf({ root, members }: Workspace): MemberList {
  return {
    root,
    members: members.map(({ name, release, directory }) => ({
      name,
      version: release.version.text,
      path: portableRelative(root, directory),
    })),
  };
}
