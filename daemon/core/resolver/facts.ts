import type { Source } from '../lockfile/lock';
import type { Capability } from '../model/capability';
import type { Dependency } from '../model/dependency';
import type { PackageName } from '../model/name';
import type { Range } from '../model/range';
import type { Target } from '../model/target';
import type { Version } from '../model/version';
import type { ValueSet } from './pubgrub/value-set';
import type { ReleaseTable } from './release-table';
import type { LocalRelease } from './request';

/** A name at one source, with all its releases there. */
export interface Package {
  readonly name: PackageName;
  readonly source: Source;
  readonly table: ReleaseTable;
  /** Set for a member, a path package or a git package, each of which has a single release. */
  readonly local?: LocalRelease;
}

/** Some releases of a package, or one of their features. */
export interface Releases {
  readonly package: Package;
  readonly values: ValueSet;
  readonly feature?: string;
}

/** Why an incompatibility holds, in Mochi's terms. The wording is `explanation`'s job. */
export type Fact = Needs | Unavailable | CompilersDiffer | Shared | Wiring;

export interface Needs {
  readonly kind: 'needs';
  readonly by: Releases;
  readonly dependency: Dependency;
  /** The dependency's own range, unless an override replaces it. */
  readonly range: Range;
  readonly isOverridden: boolean;
  /** The releases that the range matches, perhaps none. */
  readonly on: Releases;
}

export interface Unavailable {
  readonly kind: 'unfit';
  readonly releases: Releases;
  readonly reason: Reason;
}

export type Reason =
  | { readonly kind: 'yanked' }
  | { readonly kind: 'unsupported'; readonly why: string }
  | { readonly kind: 'too-new'; readonly setting: 'exclude-newer' | 'min-release-age' }
  | { readonly kind: 'not-requested'; readonly range: Range }
  | { readonly kind: 'lacks-feature'; readonly feature: string }
  | { readonly kind: 'compiler'; readonly wants: Range; readonly have: Version }
  | Bound
  | {
      readonly kind: 'capability-pin';
      readonly capability: Capability;
      readonly by: Releases;
      readonly dependency: Dependency;
    };

/** What a member demands of everything that it depends on, however indirectly. */
export type Bound =
  | { readonly kind: 'target'; readonly target: Target; readonly member: PackageName }
  /** Without a member, the bound is the root manifest's. */
  | { readonly kind: 'capability'; readonly capability: Capability; readonly member?: PackageName };

/** No compiler is known, and no version of it would suit both. */
export interface CompilersDiffer {
  readonly kind: 'compilers-differ';
  readonly claims: readonly [CompilerClaim, CompilerClaim];
}

export interface CompilerClaim {
  readonly by: Releases;
  readonly range: Range;
}

/** The wish that all targets and platforms have one version of a package. It gives way where it must. */
export interface Shared {
  readonly kind: 'shared';
  readonly name: PackageName;
}

/** True by how the problem is stated, such as "a feature needs its package", and not worth a word. */
export interface Wiring {
  readonly kind: 'wiring';
}

export const wiring: Wiring = { kind: 'wiring' };

/** The releases that a fact is about. */
export function subjectOf(fact: Fact): Releases | undefined {
  return fact.kind === 'needs' ? fact.by : fact.kind === 'unfit' ? fact.releases : undefined;
}
