import type { Capability } from './capability';
import type { PackageName } from './name';
import { anyRange, type Range, rangeKey } from './range';
import type { Condition } from './target';

export type DependencyKind = 'normal' | 'build' | 'dev';

/** One requirement of a package, from a manifest or an index line. */
export interface Dependency {
  /** The package, as registries and the lock call it. */
  readonly name: PackageName;
  /** The key that it stands under, where `package =` makes that another name. See `importNameOf`. */
  readonly alias?: PackageName;
  /** `*` for a path or git dependency that gives no version. */
  readonly range: Range;
  readonly origin: Origin;
  readonly kind: DependencyKind;
  /** The `[targets.<condition>.dependencies]` table that holds it. There it replaces the general entry of its name. */
  readonly condition?: Condition;
  /** Its own `targets = [...]`: it applies only where one of these holds. */
  readonly only?: readonly Condition[];
  readonly optional: boolean;
  readonly defaultFeatures: boolean;
  /** Sorted. */
  readonly features: readonly string[];
  /** The most that the package may require, sorted. Absent means no bound. */
  readonly capabilities?: readonly Capability[];
}

export type Origin =
  /** Without a name: the registry that owns the scope, else that of the package which declares the dependency. */
  | { readonly kind: 'registry'; readonly registry?: string }
  /** Relative to the folder of the manifest that declares it. */
  | { readonly kind: 'path'; readonly path: string }
  | { readonly kind: 'git'; readonly url: string; readonly ref?: GitRef }
  /** `workspace = true`: a member, or, until inheritance is applied, an entry of `[workspace.dependencies]`. */
  | { readonly kind: 'workspace' };

export interface GitRef {
  readonly kind: 'branch' | 'tag' | 'rev';
  readonly name: string;
}

const anyRegistry: Origin = { kind: 'registry' };
const noFeatures: readonly string[] = [];

/** What `name = "range"` means. */
export function plainDependency(
  name: PackageName,
  range: Range = anyRange,
  kind: DependencyKind = 'normal',
): Dependency {
  return { name, range, origin: anyRegistry, kind, optional: false, defaultFeatures: true, features: noFeatures };
}

/** What the package that declares a dependency calls it: in its manifest, its features and its imports. */
export function importNameOf({ name, alias }: Pick<Dependency, 'name' | 'alias'>): PackageName {
  return alias ?? name;
}

/** The same for two dependencies that mean the same, however they are spelled. */
export function dependencyKey(dependency: Dependency): string {
  const { name, range, origin, kind, condition, only, optional, defaultFeatures, features, capabilities } = dependency;
  const rest = [condition, only, optional, defaultFeatures, features, capabilities];
  // Every lock's `manifest_hash` rests on this spelling, so an alias joins it only where there is one.
  const alias = dependency.alias ? [dependency.alias] : [];
  return JSON.stringify([name, kind, rangeKey(range), originKey(origin), ...rest, ...alias]);
}

export function originKey(origin: Origin): string {
  switch (origin.kind) {
    case 'registry':
      return origin.registry === undefined ? 'registry' : `registry:${origin.registry}`;
    case 'path':
      return `path:${origin.path}`;
    case 'git':
      return `git:${origin.url}${origin.ref ? `#${origin.ref.kind}=${origin.ref.name}` : ''}`;
    case 'workspace':
      return 'workspace';
  }
}
