// What a `mochi.lock` says. This folder reads, writes, compares and selects from locks; it never touches a disk.

import type { Capability } from '../model/capability';
import { getOrAdd, groupBy } from '../model/collections';
import type { DependencyKind, GitRef } from '../model/dependency';
import type { PackageName } from '../model/name';
import type { Digests } from '../model/release';
import type { Target } from '../model/target';
import type { Version } from '../model/version';

export const lockFileName = 'mochi.lock';

export type ResolutionMode = 'highest' | 'lowest' | 'lowest-direct';

export interface Lock {
  readonly compiler?: string;
  /** The root manifest's file name. */
  readonly manifest: string;
  readonly manifestHash: string;
  readonly targets: readonly Target[];
  readonly resolution: ResolutionMode;
  /** An RFC 3339 time in UTC. */
  readonly excludeNewer?: string;
  /** By name, then by version. */
  readonly packages: readonly LockedPackage[];
  /** The accepted capabilities of each package and all that it depends on. */
  readonly capabilitiesSeen: ReadonlyMap<string, readonly Capability[]>;
}

export interface LockedPackage {
  readonly name: PackageName;
  readonly version: Version;
  readonly source: Source;
  /** Of a registry package's tarball. */
  readonly digests?: Digests;
  readonly capabilities: readonly Capability[];
  readonly signer?: string;
  /** Of a member or path package: from the workspace root. Of a git package: from its repository's root, if not there. */
  readonly path?: string;
  readonly gitRev?: string;
  /** The branch, tag or rev that led to `gitRev`. Without it, a manifest that names another one would keep the old commit. */
  readonly gitRef?: string;
  readonly dependencies: readonly Edge[];
}

export type Source = 'registry' | `registry:${string}` | 'workspace' | 'path' | `git:${string}`;

/** `name@version`. */
export type PackageId = string & { readonly brand: 'PackageId' };

export interface Edge {
  readonly id: PackageId;
  readonly kind: DependencyKind;
  /** Entries `target`, `platform` or `target/platform`. Empty means wherever the parent is. */
  readonly only: readonly string[];
  /** The parent's features that switch it on. Empty means that it needs none. */
  readonly when: readonly string[];
  /** The features that it asks for, `default` among them. */
  readonly features: readonly string[];
}

export function idOf({ name, version }: { name: string; version: Version }): PackageId {
  return `${name}@${version.text}` as PackageId;
}

/** `default` or an alternate's name, for a package from a registry. */
export function registryOf({ source }: Pick<LockedPackage, 'source'>): string | undefined {
  if (source === 'registry') return 'default';
  return source.startsWith('registry:') ? source.slice('registry:'.length) : undefined;
}

export function sourceOfRegistry(registry: string): Source {
  return registry === 'default' ? 'registry' : `registry:${registry}`;
}

export function gitUrlOf({ source }: Pick<LockedPackage, 'source'>): string | undefined {
  return source.startsWith('git:') ? source.slice('git:'.length) : undefined;
}

/** `tag:v1`, `branch:main` or `rev:1a2b3c4`. */
export function gitRefText(ref: GitRef | undefined): string | undefined {
  return ref && `${ref.kind}:${ref.name}`;
}

const packagesByLock = new WeakMap<Lock, ReadonlyMap<PackageId, LockedPackage>>();

export function packagesById(lock: Lock): ReadonlyMap<PackageId, LockedPackage> {
  let byId = packagesByLock.get(lock);
  if (!byId) {
    byId = new Map(lock.packages.map((locked) => [idOf(locked), locked]));
    packagesByLock.set(lock, byId);
  }
  return byId;
}

const versionsByName = new WeakMap<readonly LockedPackage[], Map<string, LockedPackage[]>>();

/** From the lowest up. */
export function versionsIn({ packages }: Pick<Lock, 'packages'>, name: string): readonly LockedPackage[] {
  return getOrAdd(versionsByName, packages, () => groupBy(packages, (locked): string => locked.name)).get(name) ?? [];
}
