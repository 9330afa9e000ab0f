import { type Place, ProblemError } from '../../../protocol/problem';
import { accepts } from '../../core/lockfile/consent';
import { type Lock, type LockedPackage, registryOf, type Source, sourceOfRegistry } from '../../core/lockfile/lock';
import { mayBeRoutedByScope } from '../../core/lockfile/source-changes';
import type { Manifest } from '../../core/manifest/manifest';
import { sortedUnique } from '../../core/model/collections';
import { listOfLiterals } from '../../core/model/english-list';
import { type PackageName, scopeOf } from '../../core/model/name';
import { absolutePath } from '../../core/model/path';
import { registryFor } from '../../core/model/registry-name';
import { commandToRoute, lockedSourcesOf, scopesMentionedIn } from '../../io/registry/private-names';
import { hasOtherDefaultRegistry } from '../../io/registry/settings';
import { findRoot } from '../../io/workspace/discover';
import type { GitPackage } from '../../io/workspace/git-packages';
import { ManifestReader } from '../../io/workspace/manifest-reader';
import { manifestReaderFor } from '../../io/workspace/read-workspace';
import { type LocalPackage, localPackagesOf } from '../../io/workspace/workspace';
import type { Context } from '../context';
import { type Project, settingSourcesOf } from '../project';

/** Stops a new lock in which a package comes from another place than before, unless the user has asked for that. */
export function checkSourcesKept(context: Context, project: Project, lock: Lock): void {
  if (!project.stored) return;
  const changes = lockedSourcesOf(settingSourcesOf(context, project.workspace, project.stored))
    .unaskedChangesIn(lock)
    .filter(({ old }) => !accepts(project.options.acceptSources, old.name));
  if (changes.length > 0)
    throw sourcesChanged(changes.map(({ old, replacement }) => ({ old, source: replacement.source })));
}

/**
 * Stops a dependency with no `registry` key that would be looked up in the wrong place. It comes before the solve, since
 * the very question would give a private name away.
 */
export function checkImpliedRegistries(
  context: Context,
  project: Project,
  gitPackages: readonly GitPackage[],
  dropped: readonly LockedPackage[],
): void {
  const { workspace, stored, catalog } = project;
  const sources = settingSourcesOf(context, workspace, stored);
  const locals = [...localPackagesOf(workspace), ...gitPackages];
  if (!stored && locals.length === 1) return;
  const locked = lockedSourcesOf(sources);
  const decided = new Set([...workspace.members, ...workspace.settings.overrides].map(({ name }) => name));
  const implied = locals.flatMap((local) =>
    [...local.declarations].flatMap(([{ name, origin }, { manifest, path }]) => {
      if (origin.kind !== 'registry' || origin.registry !== undefined || decided.has(name)) return [];
      const source = sourceOfRegistry(registryFor(catalog, name));
      const isSettled =
        locked.named(name).some((old) => old.source === source) || accepts(project.options.acceptSources, name);
      return isSettled ? [] : [{ local, name, source, place: () => manifest.placeOf(path) }];
    }),
  );
  if (implied.length === 0) return;

  const own = implied.filter(({ local }) => !('commit' in local));
  const swaps = own.flatMap(({ name, source, place }) => {
    const isPastedBack = (pin: LockedPackage): boolean =>
      pin.name === name && pin.source !== source && mayBeRoutedByScope(pin);
    const old = locked.replacedBy(name, source) ?? dropped.find(isPastedBack);
    return old ? [{ old, source, place }] : [];
  });
  if (swaps.length > 0) throw sourcesChanged(swaps, swaps[0]?.place());

  const toDefault = implied.filter(({ source }) => source === 'registry');
  const direct = new Set(toDefault.filter(({ local }) => workspace.members.includes(local)).map(({ name }) => name));
  for (const local of toDefault.length > 0 ? locals : []) {
    const isMember = workspace.members.includes(local);
    for (const manifest of isMember ? [local.manifest] : manifestsOver(context, local)) {
      if (manifest.file.path === workspace.rootManifest.file.path) continue;
      const scopes = scopesMentionedIn(manifest.valueAt(['registry']));
      const inScope = toDefault.find(({ name }) => scopes.includes(scopeOf(name) ?? ''));
      if (inScope) throw scopeOfDependency(local, manifest, inScope.name, inScope.place());
      const needed = toDefault.find((each) => each.local === local && !direct.has(each.name));
      if (needed && hasOtherDefaultRegistry(manifest, sources))
        throw defaultOfDependency(local, needed.name, needed.place());
    }
  }
}

/** Its own, and that of the workspace in which its authors use it. */
function manifestsOver({ env }: Context, local: LocalPackage | GitPackage): Manifest[] {
  const { directory } = local;
  const levels = 'commit' in local ? (local.path?.split('/') ?? []) : undefined;
  const reader = levels
    ? new ManifestReader(absolutePath(directory, ...levels.map(() => '..')))
    : manifestReaderFor(directory, env);
  const root = findRoot(reader, directory)?.parsed.manifest;
  return root ? [local.manifest, root] : [local.manifest];
}

function sourcesChanged(changes: readonly { old: LockedPackage; source: Source }[], place?: Place): ProblemError {
  const names = sortedUnique(changes.map(({ old }) => old.name));
  const lines = changes
    .slice(0, 10)
    .map(({ old, source }) => `\`${old.name}\` is locked from \`${old.source}\`, and would come from \`${source}\``);
  const ways = sortedUnique(changes.flatMap(({ old, source }) => howToKeep(old, source) ?? [])).slice(0, 1);
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: [`${listOfLiterals(names, 4)} would be replaced by a namesake from another source`, ...lines].join('\n'),
    hint: [...ways, `if you want the change, run the command again with \`--accept-sources=${names.join(',')}\``].join(
      '\n',
    ),
    ...place,
  });
}

function howToKeep(old: LockedPackage, source: Source): string | undefined {
  if (old.source === 'workspace') return `to keep it, restore the member's folder \`${old.path}\``;
  const [registry, scope] = [registryOf(old), scopeOf(old.name)];
  if (registry === undefined || registry === 'default' || registryOf({ source }) === undefined) return undefined;
  return scope
    ? `to keep it, run ${commandToRoute(scope, registry)}`
    : `to keep it, give the dependency \`registry = "${registry}"\``;
}

function scopeOfDependency(local: LocalPackage, manifest: Manifest, name: PackageName, place: Place): ProblemError {
  const scope = scopeOf(name) ?? '';
  // Its address is left for the user to fill in: a dependency does not get to choose where packages come from.
  const alternate = manifest.registry.alternates.find(({ scopes }) => scopes.includes(scope))?.name ?? 'NAME';
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: `\`${local.name}\` takes \`${scope}\` from a registry of its own, and this project would look for \`${name}\` in the default one`,
    hint: `find the address in \`${manifest.file.path}\`, and run ${commandToRoute(scope, alternate)}`,
    ...place,
  });
}

function defaultOfDependency(local: LocalPackage, name: PackageName, place: Place): ProblemError {
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: `\`${local.name}\` has another default registry than this project, so its \`${name}\` may be another package`,
    hint: `give \`${name}\` a \`registry\` in \`[workspace.overrides]\`; if both have the same packages, run the command again with \`--accept-sources\``,
    ...place,
  });
}
