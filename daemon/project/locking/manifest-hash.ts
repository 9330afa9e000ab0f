import { LRUCache } from 'lru-cache';
import { compareText, sortedUnique } from '../../core/model/collections';
import { dependencyKey } from '../../core/model/dependency';
import { portableRelative } from '../../core/model/path';
import { rangeKey } from '../../core/model/range';
import { blake3Hex } from '../../io/platform/hashing';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import { manifestFilesOf } from '../../io/workspace/workspace';
import { digestOfFiles } from './resolution-cache';

const hashesByText = new LRUCache<string, string>({ max: 256 });

/**
 * The lock's `manifest_hash`: of what the manifests mean to the resolver, and of nothing else. Every committed lock
 * depends on this spelling, so a new input may join it only where a manifest uses that input.
 */
export async function manifestHashOf(workspace: Workspace): Promise<string> {
  const key = digestOfFiles(workspace.root, manifestFilesOf(workspace));
  const hash =
    hashesByText.get(key) ?? `blake3-256:${await blake3Hex(JSON.stringify(resolutionRelevantFields(workspace)))}`;
  hashesByText.set(key, hash);
  return hash;
}

function resolutionRelevantFields({ root, rootManifest, settings, members, pathPackages }: Workspace): object {
  const packageMeaning = ({ name, directory, release }: LocalPackage): object => ({
    name,
    path: portableRelative(root, directory),
    version: release.version.text,
    dependencies: sortedUnique(release.dependencies.map(dependencyKey)),
    features: [...release.features]
      .sort(([a], [b]) => compareText(a, b))
      .map(([feature, entries]) => [feature, sortedUnique(entries)]),
    capabilities: release.capabilities,
    targets: release.targets,
    compiler: release.compiler && rangeKey(release.compiler),
  });
  const sorted = (items: readonly string[] | undefined): string[] | undefined => items && sortedUnique(items);
  return {
    members: members.map((member) => ({
      ...packageMeaning(member),
      asks: sorted(member.askedTargets),
      allows: sorted(member.manifest.allowedCapabilities),
    })),
    pathPackages: pathPackages.map(packageMeaning),
    allows: sorted(rootManifest.allowedCapabilities),
    overrides: sorted(settings.overrides.map(dependencyKey)),
    multiVersion: sorted(settings.allowMultiVersion),
    minReleaseAge: settings.minReleaseAgeMs,
    minReleaseAgeExclude: sorted(settings.minReleaseAgeExclude),
    scopes: sorted(
      rootManifest.registry.alternates.flatMap(({ name, scopes }) => scopes.map((scope) => `${scope} ${name}`)),
    ),
  };
}
