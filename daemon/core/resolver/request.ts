// The resolver states Mochi's rules (versions, features, targets, capabilities, sources) as a problem for the solver,
// and reads the answer back as lock entries. It has no disk, network or clock: see `Provider`.

import type { LockedPackage, ResolutionMode } from '../lockfile/lock';
import type { Capability } from '../model/capability';
import type { Dependency } from '../model/dependency';
import type { PackageName } from '../model/name';
import type { Range } from '../model/range';
import type { PackageIndex, Release } from '../model/release';
import type { Target } from '../model/target';
import type { Cells } from '../model/target-matrix';
import type { Version } from '../model/version';
import type { Pause } from './pubgrub/variable';

/** With the index files, all that an answer depends on. Every list is in a fixed order. */
export interface Request {
  readonly members: readonly Member[];
  /** Path and git packages. */
  readonly locals: readonly LocalRelease[];
  readonly overrides: readonly Dependency[];
  readonly multiVersion: readonly PackageName[];
  /** The registry that owns each `@scope`. */
  readonly scopes: ReadonlyMap<string, string>;
  /** The root manifest's bound on the whole tree. */
  readonly allowedCapabilities?: readonly Capability[];
  readonly compiler?: Version;
  readonly mode: ResolutionMode;
  /** No release after this time fits, locked or not. */
  readonly excludeNewer?: number;
  /** No release after `cutoff` is newly chosen. */
  readonly minimumAge?: { readonly cutoff: number; readonly exempt: readonly PackageName[] };
  /** What the old lock holds, the most preferred first. */
  readonly pins: readonly Pin[];
  readonly updates: readonly Update[];
  /** Dependencies that the user is adding right now. */
  readonly beingAdded?: readonly { readonly member: PackageName; readonly name: PackageName }[];
  readonly hints?: Hints;
  /** Requirements on any other package are left out. See `narrowedTo`. */
  readonly only?: ReadonlySet<PackageName>;
}

/** For a trial, where any solution will do. They change which one is found, and never whether there is one. */
export interface Hints {
  /** Packages that have been in a conflict. If it is still there, it is met before the rest has been decided. */
  readonly decideFirst: ReadonlySet<PackageName>;
  /** A release in that range counts as a pin. */
  readonly preferredRanges: ReadonlyMap<PackageName, Range>;
}

export interface LocalRelease extends Pick<LockedPackage, 'name' | 'source' | 'path' | 'gitRev' | 'gitRef'> {
  readonly release: Release;
}

export interface Member extends LocalRelease {
  readonly askedTargets: readonly Target[];
  readonly allowedCapabilities?: readonly Capability[];
}

export interface Pin extends Pick<LockedPackage, 'name' | 'source' | 'version'> {
  /** Where the old lock uses it. */
  readonly cells: Cells;
  /** The packages that lead to it, and where. Known only if the lock has several versions of some name. */
  readonly dependents: readonly { readonly id: string; readonly cells: Cells }[];
  /** A pin that is not kept is no longer preferred, but still fits though yanked or young. */
  readonly kept: boolean;
  /** Its lock has another version of the name: for other targets or platforms, or as another major. */
  readonly standsApart: boolean;
  readonly hasRivalInClass?: boolean;
}

/** A package that is decided first, and within `range` if there is one. */
export interface Update {
  readonly name: PackageName;
  readonly range?: Range;
  /** Take its lowest release that works, which is the smallest step up from a range that was too low. */
  readonly lowest?: boolean;
}

/** All that the resolver knows of the world. */
export interface Provider {
  /** Throws if it cannot tell. A failure to read is never an incompatibility, which would downgrade silently. */
  index(registry: string, name: PackageName): Promise<PackageIndex>;
  prefetch(wanted: readonly { registry: string; name: PackageName; range: Range }[]): void;
  readonly pause: Pause;
}
