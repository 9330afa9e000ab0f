// A project as it is on disk at one moment. This layer reads and watches manifests; it does not resolve.

import type { KeyPath, Manifest, WorkspaceSection } from '../../core/manifest/manifest';
import type { Dependency } from '../../core/model/dependency';
import type { PackageName } from '../../core/model/name';
import type { AbsolutePath } from '../../core/model/path';
import type { Release } from '../../core/model/release';
import type { SourceFile } from '../../core/model/source-file';
import type { Target } from '../../core/model/target';

/** An immutable snapshot. A single package is a workspace with one member. */
export interface Workspace {
  readonly root: AbsolutePath;
  readonly rootManifest: Manifest;
  /** The root's `[workspace]`, or an empty one. */
  readonly settings: WorkspaceSection;
  /** Sorted by name. */
  readonly members: readonly LocalPackage[];
  /** What members and overrides reach through `path`, transitively, that is no member. Sorted by name. */
  readonly pathPackages: readonly LocalPackage[];
  /** Those that `-p`, `--workspace` or `--exclude` asked for. Absent without any of these flags. */
  readonly chosen?: readonly LocalPackage[];
  /** The only chosen member, or without a choice the one whose folder holds the caller's working directory. */
  readonly current?: LocalPackage;
}

/** A package that is read from a folder and not from an index. */
export interface LocalPackage {
  readonly name: PackageName;
  readonly directory: AbsolutePath;
  readonly manifest: Manifest;
  /** The root of the workspace that it takes values from, if it is no member and takes any. */
  readonly inheritsFrom?: Manifest;
  /** With inheritance applied: a `workspace` origin is left only on a dependency that names a member. */
  readonly release: Release;
  /** What it asks its dependencies to support: its `defaults`, else what it declares, else the workspace's. */
  readonly askedTargets: readonly Target[];
  /** Where each of `release.dependencies` has its range and origin, which is the root manifest if it is inherited. */
  readonly declarations: ReadonlyMap<Dependency, Declaration>;
}

export interface Declaration {
  readonly manifest: Manifest;
  readonly path: KeyPath;
}

/** Text to read in place of what is on disk: an editor's unsaved buffers, or an edit that is being tried. */
export type Overlay = ReadonlyMap<AbsolutePath, string>;

export function localPackagesOf({ members, pathPackages }: Workspace): LocalPackage[] {
  return [...members, ...pathPackages];
}

export function manifestFilesOf(workspace: Workspace): SourceFile[] {
  const locals = localPackagesOf(workspace).flatMap(({ manifest, inheritsFrom }) => [
    manifest,
    inheritsFrom ?? manifest,
  ]);
  const manifests = [workspace.rootManifest, ...locals];
  return [...new Map(manifests.map(({ file }) => [file.path, file])).values()];
}
