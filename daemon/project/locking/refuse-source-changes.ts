import { type Place, ProblemError } from '../../../protocol/problem';
import { accepts } from '../../core/lockfile/consent';
import { type Lock, type LockedPackage, registryOf, type Source, sourceOfRegistry } from '../../core/lockfile/lock';
import { mayBeRoutedByScope } from '../../core/lockfile/source-changes';
import { sortedUnique } from '../../core/model/collections';
import { listOfLiterals } from '../../core/model/english-list';
import { scopeOf } from '../../core/model/name';
import { registryFor } from '../../core/model/registry-name';
import { commandToRoute, lockedSourcesOf } from '../../io/registry/private-names';
import type { GitPackage } from '../../io/workspace/git-packages';
import { localPackagesOf } from '../../io/workspace/workspace';
import type { Context } from '../context';
import { type Project, settingSourcesOf } from '../project';
import { checkDependencyRegistries } from './dependency-registries';
import { checkDefaultRegistryKey, checkSourceKeys } from './misspelt-sources';

interface SourceChange {
  readonly old: LockedPackage;
  readonly source: Source;
  place?(): Place;
}

/** Stops a new lock in which a package comes from another place than before, unless the user has asked for that. */
export function checkSourcesKept(context: Context, project: Project, lock: Lock): void {
  if (!project.stored) return;
  const changes = lockedSourcesOf(settingSourcesOf(context, project.workspace, project.stored))
    .unaskedChangesIn(lock)
    .filter(({ old }) => !accepts(project.options.acceptSources, old.name))
    .map(({ old, replacement }) => ({ old, source: replacement.source }));
  if (changes.length > 0) throw sourcesChanged(project, changes);
}

/**
 * Stops a dependency with no `registry` key that would be looked up in the wrong place. It comes before the solve, since
 * the very question would give a private name away. `dropped` are pins that the lock held until a moment ago.
 */
export function checkImpliedRegistries(
  context: Context,
  project: Project,
  gitPackages: readonly GitPackage[],
  dropped: readonly LockedPackage[],
): void {
  const { workspace, stored, catalog, options } = project;
  const locals = [...localPackagesOf(workspace), ...gitPackages];
  const sources = settingSourcesOf(context, workspace, stored);
  const locked = lockedSourcesOf(sources);
  const decided = new Set([...workspace.members, ...workspace.settings.overrides].map(({ name }) => name));
  const lookups = locals.flatMap((dependent) =>
    [...dependent.declarations].flatMap(([{ name, origin }, declaration]) => {
      if (origin.kind !== 'registry' || origin.registry !== undefined || decided.has(name)) return [];
      const source = sourceOfRegistry(registryFor(catalog, name));
      const isSettled = locked.named(name).some((old) => old.source === source) || accepts(options.acceptSources, name);
      if (isSettled) return [];
      checkSourceKeys(name, declaration);
      return [{ dependent, name, source, place: () => declaration.manifest.placeOf(declaration.path) }];
    }),
  );

  const changes = lookups.flatMap(({ dependent, name, source, place }) => {
    // What a git package asks for may follow from an edit of its own source, which only the solution shows.
    if ('commit' in dependent) return [];
    const pastedBack = dropped.find((pin) => pin.name === name && pin.source !== source && mayBeRoutedByScope(pin));
    const old = locked.replacedBy(name, source) ?? pastedBack;
    return old ? [{ old, source, place }] : [];
  });
  if (changes.length > 0) throw sourcesChanged(project, changes);
  const toDefault = lookups.filter(({ source }) => source === 'registry');
  if (toDefault[0] && context.registry === undefined && !context.env.MOCHI_REGISTRY)
    checkDefaultRegistryKey(toDefault[0].name, { manifest: workspace.rootManifest, path: ['registry'] });
  checkDependencyRegistries(workspace, sources, locals, toDefault, howToAccept(project, '--accept-sources'));
}

function sourcesChanged(project: Project, changes: readonly SourceChange[]): ProblemError {
  const names = sortedUnique(changes.map(({ old }) => old.name));
  const lines = changes.map(
    ({ old, source }) => `\`${old.name}\` is locked from \`${old.source}\`, and would come from \`${source}\``,
  );
  const headline = `${listOfLiterals(names, 4)} would be replaced by a namesake from another source`;
  const toAccept = `if you want the change, ${howToAccept(project, `--accept-sources=${names.join(',')}`)}`;
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: [headline, ...sortedUnique(lines).slice(0, 10)].join('\n'),
    hint: [changes.map(howToKeep).find(Boolean), toAccept].filter(Boolean).join('\n'),
    ...changes[0]?.place?.(),
  });
}

function howToKeep({ old, source }: SourceChange): string | undefined {
  if (old.source === 'workspace') return `to keep it, restore the member's folder \`${old.path}\``;
  const [registry, scope] = [registryOf(old), scopeOf(old.name)];
  if (registry === undefined || registry === 'default' || registryOf({ source }) === undefined) return undefined;
  return scope
    ? `to keep it, run ${commandToRoute(scope, registry)}`
    : `to keep it, give the dependency \`registry = "${registry}"\``;
}

/** A verb that has the flag passes its value on, if only `false`. */
function howToAccept({ options }: Project, flag: string): string {
  return options.acceptSources === undefined
    ? `run \`mochi pkg lock ${flag}\``
    : `run the command again with \`${flag}\``;
}
