// Registries as the rest of the daemon sees them. This folder knows where index files and tarballs come from, and
// nothing of how versions are chosen.

import type { Readable } from 'node:stream';
import type { PackageName } from '../../core/model/name';
import type { Range } from '../../core/model/range';
import type { RegistryName } from '../../core/model/registry-name';
import type { PackageIndex } from '../../core/model/release';

/** One request's view of its registries. A package looks the same for the view's whole life, until `revalidate`. */
export interface Catalog {
  /** The alternate that owns each scope, the scope written with its `@`. */
  readonly scopes: ReadonlyMap<string, RegistryName>;
  /**
   * A package that does not exist is an answer, `missingPackage`. Every other failure throws. An answer that lacks a
   * version in the project's lock is the registry's own word, never that of a cache or a mirror.
   */
  index(registry: RegistryName, name: PackageName): Promise<PackageIndex>;
  /** Where a name belongs that comes with no word on its registry, as the scopes, the manifests and the lock have it. */
  registryOf(name: PackageName): RegistryName;
  /** The index as it was last read, however long ago, without the network. Never fails: it may just have none. */
  peek(registry: RegistryName, name: PackageName): PackageIndex | undefined;
  /** Says that `index` may soon be asked for these, and for what their best release in range needs. Never fails. */
  prefetch(wanted: Iterable<Wanted>): void;
  /** Asks again for each file that this view took from a cache unchecked, and says whether any has changed. */
  revalidate(): Promise<boolean>;
  /**
   * Streams a tarball into `consume`, which verifies it. `consume` may be called again with a fresh stream, after a
   * cut-off or after it threw `M057_BLOB_E001` for a mirror's bytes. `servedBy` is an address without credentials.
   */
  download<Result>(
    registry: RegistryName,
    blake3: string,
    consume: (bytes: Readable, servedBy: string, leastSize: number) => Promise<Result>,
    /** For the bundle beside the tarball. */
    suffix?: '.sigstore',
  ): Promise<Result>;
  /** Names that start with, contain or nearly spell the text, best first. Never fails: it may just find none. */
  namesLike(registry: RegistryName, text: string): Promise<PackageName[]>;
}

export interface Wanted {
  readonly registry: RegistryName;
  readonly name: PackageName;
  readonly range: Range;
}
