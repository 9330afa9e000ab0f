// The `[registry]` of a path or git dependency is never obeyed, since a dependency does not get to choose where packages
// come from. But it tells which of its own dependencies a public package must not stand in for.

import { type Place, ProblemError } from '../../../protocol/problem';
import type { Manifest } from '../../core/manifest/manifest';
import { groupBy } from '../../core/model/collections';
import { type PackageName, scopeOf } from '../../core/model/name';
import { absolutePath } from '../../core/model/path';
import { commandToRoute, scopesMentionedIn } from '../../io/registry/private-names';
import { hasOtherDefaultRegistry, type SettingSources } from '../../io/registry/settings';
import { findRoot } from '../../io/workspace/discover';
import type { GitPackage } from '../../io/workspace/git-packages';
import { ManifestReader } from '../../io/workspace/manifest-reader';
import { manifestReaderFor } from '../../io/workspace/read-workspace';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';

/** A dependency with no `registry` key, which the lock does not yet take from where it would be looked up. */
export interface NewLookup {
  readonly name: PackageName;
  readonly dependent: LocalPackage;
  place(): Place;
}

/** `lookups` are those that would go to the default registry. `howToAccept` ends a hint. */
export function checkDependencyRegistries(
  workspace: Workspace,
  sources: SettingSources,
  locals: readonly LocalPackage[],
  lookups: readonly NewLookup[],
  howToAccept: string,
): void {
  if (lookups.length === 0) return;
  const members = new Set(workspace.members);
  const direct = new Set(lookups.filter(({ dependent }) => members.has(dependent)).map(({ name }) => name));
  const byScope = groupBy(lookups, ({ name }) => scopeOf(name));
  const byDependent = groupBy(lookups, ({ dependent }) => dependent);
  for (const local of locals) {
    for (const manifest of members.has(local) ? [local.manifest] : manifestsOver(sources, local)) {
      if (manifest.file.path === workspace.rootManifest.file.path) continue;
      const [inScope] = scopesMentionedIn(manifest.valueAt(['registry'])).flatMap((scope) => byScope.get(scope) ?? []);
      if (inScope) throw scopeIsPrivate(local, manifest, inScope);
      const needed = byDependent.get(local)?.find(({ name }) => !direct.has(name));
      if (needed && hasOtherDefaultRegistry(manifest, sources)) throw defaultDiffers(needed, howToAccept);
    }
  }
}

/** Its own, and that of the workspace in which its authors use it. */
function manifestsOver({ env }: SettingSources, local: LocalPackage | GitPackage): Manifest[] {
  const { directory } = local;
  const levels = 'commit' in local ? (local.path?.split('/') ?? []) : undefined;
  const reader = levels
    ? new ManifestReader(absolutePath(directory, ...levels.map(() => '..')))
    : manifestReaderFor(directory, env);
  const root = findRoot(reader, directory)?.parsed.manifest;
  return root ? [local.manifest, root] : [local.manifest];
}

function scopeIsPrivate(local: LocalPackage, manifest: Manifest, { name, place }: NewLookup): ProblemError {
  const scope = scopeOf(name) ?? '';
  const alternate = manifest.registry.alternates.find(({ scopes }) => scopes.includes(scope))?.name ?? scope.slice(1);
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: `\`${local.name}\` takes \`${scope}\` from a registry of its own, and this project would look for \`${name}\` in the default one`,
    hint: `find the address in \`${manifest.file.path}\`, and run ${commandToRoute(scope, alternate)}`,
    ...place(),
  });
}

function defaultDiffers({ name, dependent, place }: NewLookup, howToAccept: string): ProblemError {
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: `\`${dependent.name}\` has another default registry than this project, so its \`${name}\` may be another package`,
    hint: `give \`${name}\` a \`registry\` in \`[workspace.overrides]\`; if both have the same packages, ${howToAccept}`,
    ...place(),
  });
}
