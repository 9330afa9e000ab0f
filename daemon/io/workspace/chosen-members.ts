import { usageError } from '../../../protocol/failure';
import type { MemberChoice } from '../../../protocol/method';
import { didYouMean } from '../../../protocol/nearest';
import { normalPath } from '../../core/manifest/read-values';
import { listOfLiterals } from '../../core/model/english-list';
import { splitName } from '../../core/model/name';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { matches } from './member-patterns';
import type { LocalPackage, Workspace } from './workspace';

/** Applies `-p`, `--workspace` and `--exclude`. Where they leave one member, it is the current one. */
export function withChosenMembers(workspace: Workspace, cwd: AbsolutePath, choice?: MemberChoice): Workspace {
  if (!choice) return workspace;
  const named = (patterns: readonly string[]): LocalPackage[] =>
    patterns.flatMap((pattern) => {
      const found = membersMatching(workspace, cwd, pattern);
      if (found.length > 0) return found;
      const names = workspace.members.map(({ name }) => name);
      const hint = didYouMean(pattern, names, `it has ${listOfLiterals(names, 6) || 'none'}`);
      throw usageError(`the workspace has no member \`${pattern}\``, hint);
    });
  const included = new Set(choice.names.length > 0 ? named(choice.names) : workspace.members);
  for (const member of named(choice.exclude)) included.delete(member);
  const chosen = workspace.members.filter((member) => included.has(member));
  if (chosen.length === 0 && choice.exclude.length > 0) {
    throw usageError('`--exclude` leaves no member', 'exclude fewer');
  }
  return { ...workspace, chosen, current: chosen.length === 1 ? chosen[0] : undefined };
}

/** By name or a glob of names; else by folder; else, as in pnpm, by a name without its scope if only one has it. */
export function membersMatching({ root, members }: Workspace, cwd: AbsolutePath, pattern: string): LocalPackage[] {
  const byName = members.filter(({ name }) => pattern === '*' || matches(pattern, name));
  if (byName.length > 0) return byName;
  const folders = [normalPath(portableRelative(root, absolutePath(cwd, pattern))), normalPath(pattern)];
  for (const folder of folders) {
    const byFolder = members.filter(({ directory }) => matches(folder, normalPath(portableRelative(root, directory))));
    if (byFolder.length > 0) return byFolder;
  }
  const unscoped = members.filter(({ name }) => splitName(name).base === pattern);
  return unscoped.length === 1 ? unscoped : [];
}

/** The member that a verb for one package works on. */
export function currentMemberOf({ current, chosen, members }: Workspace): LocalPackage {
  if (current) return current;
  const names = (chosen ?? members).map(({ name }) => name);
  if (names.length === 0) throw usageError('the workspace has no members', 'create one with `mochi pkg new <PATH>`');
  throw usageError(
    chosen
      ? `this command works on one member, and ${names.length} were chosen`
      : 'this folder is in a workspace, but in none of its members',
    `choose one with \`-p ${names[0]}\`${names.length > 1 ? `; there are ${listOfLiterals(names, 6)}` : ''}`,
  );
}
