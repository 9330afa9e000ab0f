import type { Readable } from 'node:stream';
import type { About } from '../../../protocol/methods/registry';
import type { PackageName } from '../../model/name';
import type { PackageIndex } from '../../model/release';

/** Everything that is read of a registry's own data, whatever keeps it. Paths are those of `registry/layout.ts`. */
export interface RegistryStorage {
  /** Throws unless the storage can be reached. */
  check(): Promise<void>;
  /** Sorted. */
  names(): Promise<PackageName[]>;
  index(name: PackageName): Promise<PackageIndex>;
  file(path: string): Promise<StoredFile | undefined>;
  /** Nothing where the tarball is absent or its manifest cannot be read. */
  manifestIn(blake3: string): Promise<PackedManifest | undefined>;
  /** The start of a text file in a tarball. */
  textIn(blake3: string, path: string): Promise<string | undefined>;
}

export interface StoredFile {
  readonly size: number;
  readonly modifiedAt: Date;
  /** Differs whenever the content may. */
  readonly revision: string;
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
