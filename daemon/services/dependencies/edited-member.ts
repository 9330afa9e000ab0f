import type { ManifestEdit } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { KeyPath, Manifest } from '../../core/manifest/manifest';
import { sortedUnique } from '../../core/model/collections';
import type { DependencyKind } from '../../core/model/dependency';
import { isPackageName, type PackageName, splitSpecifier } from '../../core/model/name';
import { type Condition, platforms, targets } from '../../core/model/target';
import { currentMemberOf, membersMatching, withChosenMembers } from '../../io/workspace/chosen-members';
import { inspectWorkspace } from '../../io/workspace/read-workspace';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { parseChoice } from '../../project/parse-choice';

/** The members whose manifests `add` or `remove` edits. */
export function editedMembers(context: Context, workspace: Workspace, name?: string): readonly LocalPackage[] {
  const choice = name === undefined ? undefined : { names: [name], exclude: [] };
  const { chosen = [] } = withChosenMembers(workspace, context.cwd, choice);
  return chosen.length > 0 ? chosen : [currentMemberOf(workspace)];
}

/** What the chosen members depend on directly. Nothing where all members are meant. */
export function dependenciesOfSomeMembers({ chosen, members }: Workspace): PackageName[] | undefined {
  if (!chosen || chosen.length === members.length) return undefined;
  const dependencies = chosen.flatMap(({ release }) => release.dependencies);
  return sortedUnique(dependencies.flatMap(({ name, origin }) => (origin.kind === 'workspace' ? [] : name)));
}

/** In cargo's `update` and `tree`, `-p` names any package of the graph. Here such a name becomes an argument. */
export function withPackagesNamedByP(caller: Context): { context: Context; packages: string[] } {
  const { cwd, env, members } = caller;
  const workspace = members?.names.length ? inspectWorkspace(cwd, env).workspace : undefined;
  if (!members || !workspace) return { context: caller, packages: [] };
  const packages = members.names.filter(
    (name) => isPackageName(splitSpecifier(name).name) && membersMatching(workspace, cwd, name).length === 0,
  );
  const names = members.names.filter((name) => !packages.includes(name));
  return { context: { ...caller, members: { ...members, names } }, packages };
}

/** The table that `--dev`, `--build` and `--target` pick. */
export function tableOf({ dev, build, target }: { dev: boolean; build: boolean; target?: string }): {
  kind: DependencyKind;
  condition?: Condition;
} {
  if (dev && build) throw usageError('`--dev` and `--build` exclude each other', 'run the command once for each');
  const condition =
    target === undefined ? undefined : parseChoice(target, 'target or a platform', [...targets, ...platforms]);
  return { kind: dev ? 'dev' : build ? 'build' : 'normal', condition };
}

export function editAt(manifest: Manifest, path: KeyPath, change: Pick<ManifestEdit, 'from' | 'to'>): ManifestEdit {
  return { name: String(path.at(-1)), ...change, manifest: manifest.file.path, table: path.slice(0, -1).join('.') };
}
