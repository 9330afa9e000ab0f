// What a `mochi.toml` says. This folder turns text into these types and edits that text; it never touches a disk.

import type { Place } from '../../../protocol/problem';
import type { Capability } from '../model/capability';
import { type Dependency, importNameOf } from '../model/dependency';
import type { Ecosystem } from '../model/ecosystem';
import type { PackageName } from '../model/name';
import type { Release } from '../model/release';
import type { SourceFile } from '../model/source-file';
import type { Target } from '../model/target';

export const manifestFileName = 'mochi.toml';
export const workspaceFileName = 'mochi.workspace.toml';
export const defaultVendorFolder = 'vendor';

/** The keys from the top of a file down to a value. A number picks an element of an array. */
export type KeyPath = readonly (string | number)[];

export interface Manifest {
  readonly file: SourceFile;
  /** Absent in a `mochi.workspace.toml`. */
  readonly package?: PackageSection;
  readonly workspace?: WorkspaceSection;
  readonly registry: RegistrySection;
  /** `[capabilities] allowed`, which bounds the whole tree. */
  readonly allowedCapabilities?: readonly Capability[];
  /** `[capabilities.exceptions]`: what each named dependency may use without declaring it. */
  readonly capabilityExceptions: ReadonlyMap<string, readonly Capability[]>;
  /** Where a value stands, or else the nearest table above it. */
  placeOf(path: KeyPath): Required<Place>;
  /** The same for the value's key. */
  placeOfKey(path: KeyPath): Required<Place>;
  /** A value as it is written, unchecked. */
  valueAt(path: KeyPath): unknown;
}

export interface PackageSection {
  readonly name: PackageName;
  readonly release: Release;
  /** The keys written as `key.workspace = true`. They count as absent until `withInheritedValues` fills them in. */
  readonly inheritedKeys: readonly string[];
  /** `[targets] defaults`. */
  readonly defaultTargets?: readonly Target[];
  readonly targetSettings: ReadonlyMap<Target, TargetSettings>;
  readonly publishSettings: ReadonlyMap<Ecosystem, PublishSettings>;
  readonly edition: string;
  readonly description?: string;
  readonly authors: readonly string[];
  readonly repository?: string;
  readonly homepage?: string;
  readonly keywords: readonly string[];
  readonly categories: readonly string[];
  readonly readme?: string;
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** False with `publish = false`. */
  readonly isPublishable: boolean;
  /** What `publish` does about a version that is too low for what changed in the API. */
  readonly semverCheck: 'allow' | 'warn' | 'deny';
  readonly provenance: ReadonlyMap<string, string>;
}

export interface TargetSettings {
  readonly entrypoint?: string;
  /** Files that stand in for others on this target, both relative to the manifest. */
  readonly fileOverrides: ReadonlyMap<string, string>;
  readonly ffi: readonly string[];
  /** Packages of the target's own ecosystem, which never reach the solver. */
  readonly foreignDependencies: ReadonlyMap<string, string>;
  readonly prebuilt?: string;
}

/** `[targets.publish.<ecosystem>]`. */
export interface PublishSettings {
  readonly name?: string;
  /** Leaves it out of `--target=all`. */
  readonly skip?: boolean;
  /** What Mochi dependencies are called there, where their own manifests do not say. */
  readonly dependencyNames?: ReadonlyMap<string, string>;
  /** NuGet: what the assemblies are built for. */
  readonly framework?: string;
  /** NuGet: who created the trusted publishing policy. */
  readonly user?: string;
  /** Cargo's name for a registry. */
  readonly registry?: string;
  /** SwiftPM: the repository that gets a tag for each version. */
  readonly git?: string;
}

export interface WorkspaceSection {
  readonly members: readonly string[];
  readonly exclude: readonly string[];
  readonly dependencies: readonly Dependency[];
  readonly defaultTargets?: readonly Target[];
  readonly overrides: readonly Dependency[];
  readonly allowMultiVersion: readonly PackageName[];
  readonly minReleaseAgeMs?: number;
  readonly minReleaseAgeExclude: readonly PackageName[];
  readonly vendor?: string;
  /** `[workspace.audit]`: ids or aliases, each with its reason if it has one. */
  readonly ignoredAdvisories: ReadonlyMap<string, string | undefined>;
}

/** Addresses as written: a URL, or a path relative to the manifest. */
export interface RegistrySection {
  readonly default?: string;
  readonly fallback?: string;
  readonly alternates: readonly AlternateRegistry[];
}

export interface AlternateRegistry {
  readonly name: string;
  readonly url: string;
  readonly blobs?: string;
  readonly priority?: number;
  /** Addresses that stand in for this registry, in order. */
  readonly mirrors?: readonly string[];
  /** Each with its `@`. */
  readonly scopes: readonly string[];
}

export function dependencyKeyPath(dependency: Dependency): KeyPath {
  const { kind, condition } = dependency;
  const name = importNameOf(dependency);
  const table = kind === 'normal' ? 'dependencies' : `${kind}-dependencies`;
  return condition ? ['targets', condition, table, name] : [table, name];
}
