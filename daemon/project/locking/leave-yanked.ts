import { nothingIfProblem } from '../../../protocol/failure';
import { dependentsOf, withAncestors } from '../../core/lockfile/graph';
import { idOf, type Lock, type LockedPackage } from '../../core/lockfile/lock';
import { sortedUnique } from '../../core/model/collections';
import type { Dependency } from '../../core/model/dependency';
import type { PackageName } from '../../core/model/name';
import { isAbove, withinBounds } from '../../core/model/range';
import type { Declaration, LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../context';
import { catalogOf, type Project, withEdits } from '../project';
import { ManifestDrafts } from './manifest-edits';
import { resolveInputFor } from './resolve-input';
import { solve } from './solve';

/** The gentlest command that moves off a yanked version, found by solving with the index files at hand. */
export async function hintForYank(
  caller: Context,
  opened: Project,
  lock: Lock,
  yanked: LockedPackage,
): Promise<string> {
  const context = { ...caller, offline: true, report: () => {} };
  const project = { ...opened, catalog: catalogOf(context, opened.workspace, opened.options, opened.stored) };
  const update = `update ${yanked.name}`;
  const lockWithout = async (tried: Project, names: readonly PackageName[]): Promise<Lock | undefined> => {
    const solved = await solve(
      context,
      await resolveInputFor(context, tried, { updates: names.map((name) => ({ name })) }),
    );
    return 'lock' in solved && !solved.lock.packages.some((locked) => idOf(locked) === idOf(yanked))
      ? solved.lock
      : undefined;
  };
  const findCommand = async (): Promise<string | undefined> => {
    if (await lockWithout(project, [yanked.name])) return update;
    const entries = entriesAbove(project, lock, yanked);
    const drafts = new ManifestDrafts();
    for (const { declaration } of entries) drafts.set(declaration.manifest, [...declaration.path, 'version'], '*');
    const names = sortedUnique(entries.map(({ dependency }) => dependency.name));
    const freed = await lockWithout(withEdits(context, project, drafts.texts), names);
    return freed && commandToReach(project, freed, entries);
  };
  // An index file that is not at hand may hold the way out, and `update` will read it.
  const command = await findCommand().catch((error: unknown) => nothingIfProblem(error) ?? update);
  return command
    ? `move off it with \`mochi pkg ${command}\``
    : `no other release is known to fit; \`mochi pkg ${update}\` moves off it once one does`;
}

interface Entry {
  readonly member: LocalPackage;
  readonly dependency: Dependency;
  readonly declaration: Declaration;
}

/** The ranges in the members' manifests through which a package comes in. */
function entriesAbove({ workspace }: Project, lock: Lock, locked: LockedPackage): Entry[] {
  const above = new Set(Array.from(withAncestors([locked], dependentsOf(lock.packages)), ({ name }) => name));
  for (const { name } of workspace.settings.overrides) above.delete(name);
  return workspace.members.flatMap((member) =>
    [...member.declarations].flatMap(([dependency, declaration]) =>
      dependency.origin.kind === 'registry' && above.has(dependency.name) ? [{ member, dependency, declaration }] : [],
    ),
  );
}

/** `upgrade` only raises ranges, so a step back takes `add`. */
function commandToReach({ workspace }: Project, { packages }: Lock, entries: readonly Entry[]): string | undefined {
  const moves = entries.flatMap((entry) => {
    const version = packages.findLast(({ name }) => name === entry.dependency.name)?.version;
    return version && !withinBounds(entry.dependency.range, version) ? [{ ...entry, version }] : [];
  });
  const [only, second] = moves;
  if (!only) return undefined;
  if (moves.every(({ dependency, version }) => isAbove(dependency.range, version)))
    return `upgrade ${sortedUnique(entries.map(({ dependency }) => dependency.name)).join(' ')}`;
  if (second) return undefined;
  const { name, alias = name, kind, condition } = only.dependency;
  const flags = [
    kind !== 'normal' && `--${kind}`,
    condition && `--target ${condition}`,
    workspace.members.length > 1 && `-p ${only.member.name}`,
  ];
  return [`add ${alias}@=${only.version.text}`, ...flags.filter(Boolean)].join(' ');
}
