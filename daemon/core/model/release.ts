import type { Capability } from './capability';
import type { Dependency } from './dependency';
import type { PackageName } from './name';
import type { Range } from './range';
import type { Target } from './target';
import type { Version } from './version';

/** One version of a package, as far as resolving cares. A manifest and an index line both describe one. */
export interface Release {
  readonly version: Version;
  /** Of every kind and condition, sorted by name. Only a manifest has dev-dependencies. */
  readonly dependencies: readonly Dependency[];
  /** Each entry names a feature, an optional dependency, or `dependency/feature`. */
  readonly features: ReadonlyMap<string, readonly string[]>;
  /** Required, sorted. */
  readonly capabilities: readonly Capability[];
  readonly optionalCapabilities: readonly Capability[];
  /** Sorted, as declared: `vm3` is supported whether it is listed or not. Absent means all. */
  readonly targets?: readonly Target[];
  /** The compilers it works with. Absent means all. */
  readonly compiler?: Range;
  readonly license?: string;
  /** Its author says that the package gets no more fixes. */
  readonly endOfLife?: { readonly since?: string };
  /** Present for a release in a registry. */
  readonly published?: Publication;
}

export interface Publication extends Digests {
  /** Milliseconds since the epoch. */
  readonly releasedAt?: number;
  readonly yanked: boolean;
  readonly yankReason?: string;
  readonly deprecation?: Deprecation;
  /** Who did each, as the registry says. Unlike `signer`, nothing proves it. */
  readonly publishedBy?: string;
  readonly yankedBy?: string;
  readonly signer?: string;
  /** Why this client cannot use the release, as the rest of a sentence: "uses index schema 2, ...". */
  readonly unsupported?: string;
}

/** Its owners advise against a release. Unlike a yank, that changes no choice of version. */
export interface Deprecation {
  readonly message: string;
  readonly successor?: PackageName;
}

/** Both in lowercase hex. */
export interface Digests {
  readonly blake3: string;
  readonly sha256: string;
}

export type PublishedRelease = Release & { readonly published: Publication };

/** A package's index file, parsed. It is plain, immutable data that requests share. */
export interface PackageIndex {
  readonly name: PackageName;
  /** Changes exactly when the file's content does. Empty where the registry has no such package. */
  readonly digest: string;
  /** In rising order of preference: the pre-releases, then the stable ones, each by precedence. */
  readonly releases: readonly PublishedRelease[];
}

export function missingPackage(name: PackageName): PackageIndex {
  return { name, digest: '', releases: [] };
}

/** The release that a new dependency would get: never a yanked one, and a pre-release only where nothing stable is left. */
export function newestOf<Each extends Release>(releases: readonly Each[]): Each | undefined {
  return releases.findLast(({ published }) => !published?.yanked && !published?.unsupported);
}

export function supportsTarget(release: Release, target: Target): boolean {
  return target === 'vm3' || release.targets === undefined || release.targets.includes(target);
}
