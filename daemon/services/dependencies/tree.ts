import type { TreeEdge, TreeResult, treeMethod } from '../../../protocol/dependencies/tree';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { shellWord } from '../../../protocol/shell-word';
import { type Edge, idOf, type Lock, type LockedPackage, type PackageId } from '../../core/lockfile/lock';
import { membersOf, selectPackages } from '../../core/lockfile/select';
import { getOrAdd, groupBy } from '../../core/model/collections';
import { splitSpecifier } from '../../core/model/name';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';
import { selectionOf } from '../../project/selection';
import { findLocked, parseVersionSpecifier, type Specifier, withoutAlias } from '../../project/specifier';
import { withPackagesNamedByP } from './edited-member';

type Params = CheckedParamsOf<typeof treeMethod>;

/** The result is a graph with each package once. Only its drawing is a tree. */
export async function tree(caller: Context, asked: Params): Promise<TreeResult> {
  const { context, packages: named } = withPackagesNamedByP(caller);
  const params = { ...asked, package: asked.package ?? named[0] };
  const project = openProject(context);
  const start =
    params.package === undefined ? undefined : withoutAlias(project, parseVersionSpecifier(params.package, context));
  const selection = selectionOf(project.workspace, { ...params, platform: params.platform ?? 'all' });
  const lock = await currentLock(context, project);
  const selected = selectPackages(lock, selection);
  const inverted = params.invert || params.duplicates;

  const arrows = new Map<PackageId, TreeEdge[]>();
  const aliasOf = aliasesIn(project.workspace);
  for (const [id, { locked, edges }] of selected) {
    for (const edge of firstOfEach(edges)) {
      const arrow = inverted ? arrowOf(edge, id) : arrowOf(edge, edge.id, aliasOf(locked, edge));
      getOrAdd(arrows, inverted ? edge.id : id, () => []).push(arrow);
    }
  }

  const packages = [...selected.values()].map(({ locked }) => locked);
  const isLeaf = (locked: LockedPackage): boolean => selected.get(idOf(locked))?.edges.length === 0;
  const roots = rootsOf(lock, packages, { ...params, start, members: selection.members }, isLeaf).map(idOf);
  const depths = new Map(roots.map((id) => [id, 0]));
  for (const [id, depth] of depths) {
    if (depth === params.depth) arrows.delete(id);
    for (const { id: next } of arrows.get(id) ?? [])
      if (!depths.has(next as PackageId)) depths.set(next as PackageId, depth + 1);
  }
  return {
    inverted,
    roots,
    packages: packages
      .filter((locked) => depths.has(idOf(locked)))
      .map((locked) => ({
        id: idOf(locked),
        name: locked.name,
        version: locked.version.text,
        source: locked.source,
        edges: arrows.get(idOf(locked)) ?? [],
      })),
  };
}

function rootsOf(
  lock: Lock,
  packages: LockedPackage[],
  params: Omit<Params, 'members'> & { start?: Specifier; members?: readonly string[] },
  isLeaf: (locked: LockedPackage) => boolean,
): LockedPackage[] {
  if (params.start) {
    const named = findLocked(lock, params.start).filter((locked) => packages.includes(locked));
    if (named.length > 0) return named;
    throw new ProblemError({
      code: 'M057_LOCK_E009',
      message: `\`${params.package}\` is locked, but not used with these features, targets and members`,
      hint: `try \`--all-features\`, or see \`mochi pkg why ${shellWord(params.package ?? '')}\``,
    });
  }
  if (params.duplicates)
    return [...groupBy(packages, ({ name }) => name).values()].filter((copies) => copies.length > 1).flat();
  return params.invert
    ? packages.filter(isLeaf)
    : membersOf({ packages }).filter(({ name }) => params.members?.includes(name) ?? true);
}

/** A further edge that only asks one more feature of a package would draw that package twice. */
function firstOfEach(edges: readonly Edge[]): readonly Edge[] {
  if (new Set(edges.map(({ id }) => id)).size === edges.length) return edges;
  return [...groupBy(edges, ({ id, kind, only }) => `${id} ${kind} ${only}`).values()].flatMap((alike) =>
    alike.slice(0, 1),
  );
}

function aliasesIn({ members }: Workspace): (parent: LockedPackage, edge: Edge) => string | undefined {
  const aliases = new Map<string, string>();
  for (const member of members) {
    for (const { name, kind, alias } of member.release.dependencies)
      if (alias) aliases.set(`${member.name} ${name} ${kind}`, alias);
  }
  return ({ name }, { id, kind }) =>
    aliases.size > 0 ? aliases.get(`${name} ${splitSpecifier(id).name} ${kind}`) : undefined;
}

function arrowOf({ kind, only, when }: Edge, id: PackageId, alias?: string): TreeEdge {
  if (only.length + when.length === 0 && !alias) return { id, kind };
  return { id, kind, ...(only.length > 0 && { only }), ...(when.length > 0 && { when }), ...(alias && { alias }) };
}
