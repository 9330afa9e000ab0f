import type { Readable } from 'node:stream';
import type { About, SearchHit } from '../../../../protocol/registries/search';
import type { PackageName } from '../../../core/model/name';
import type { PackageIndex } from '../../../core/model/release';

/** Everything that is read of a registry's own data, whatever keeps it. Paths are those of `registry/layout.ts`. */
export interface RegistryStorage {
  /** Throws unless the storage can be reached. */
  check(): Promise<void>;
  /** Sorted. */
  names(): Promise<PackageName[]>;
  index(name: PackageName): Promise<PackageIndex>;
  /** The same, unparsed. It is what a server is asked for most, so it is kept in memory. */
  indexFile(name: PackageName): Promise<IndexFile | undefined>;
  file(path: string): Promise<StoredFile | undefined>;
  /** Every publish and yank, also of releases that were put there by other means. */
  feed(): Promise<StoredFile>;
  /** Nothing where the tarball is absent or its manifest cannot be read. */
  readTarballManifest(blake3: string): Promise<PackedManifest | undefined>;
  /** The start of a text file in a tarball. */
  readTarballText(blake3: string, path: string): Promise<string | undefined>;
  search(query: string, limit: number): Promise<SearchHit[]>;
  /** The packages whose latest release depends on this one, by name. */
  dependents(name: PackageName, limit: number): Promise<LimitedResults<PackageName>>;
  /** The packages that have a usable release, the most recently released first. */
  newest(limit: number): Promise<LimitedResults<Summary>>;
}

export interface LimitedResults<Item> {
  readonly total: number;
  readonly first: readonly Item[];
}

export interface IndexFile {
  readonly bytes: Buffer;
  /** The SHA-256 of the bytes. */
  readonly digest: string;
  readonly modifiedAt: Date;
}

/** A package's latest usable release, as far as lists and searches care. */
export interface Summary {
  readonly name: PackageName;
  readonly version: string;
  readonly releasedAt?: number;
  readonly description?: string;
  /** In lowercase. */
  readonly keywords: readonly string[];
  readonly dependencies: readonly PackageName[];
}

export interface StoredFile {
  readonly size: number;
  readonly modifiedAt: Date;
  /** Differs whenever the content may. */
  readonly revision: string;
  /** Where the storage knows it without reading the content. */
  readonly sha256?: string;
  /** Gives the content as it was when the file was looked up. Call this or `close`, once. */
  stream(): Readable;
  close(): Promise<void>;
}

/** What a tarball's manifest says beyond its index line. */
export interface PackedManifest {
  readonly about: Omit<About, 'readme'>;
  readonly readmePath: string;
  readonly edition: string;
  /** Spelled like an index line's `d`. */
  readonly devDependencies?: Record<string, unknown>;
}
