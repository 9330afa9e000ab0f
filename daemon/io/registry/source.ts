import type { Readable } from 'node:stream';
import type { PackageName } from '../../core/model/name';
import type { PackageIndex } from '../../core/model/release';
import type { Address } from './address';

/** One folder or server that holds a registry's files, as one request sees it. It knows of no mirror. */
export interface RegistrySource {
  readonly address: Address;
  index(name: PackageName, revalidate: boolean): Promise<IndexReading>;
  /** The index as it was last read, without the network. */
  peek(name: PackageName): PackageIndex | undefined;
  /** A whole file of at most 64 MiB, past every cache. With `known`, a server may answer that it is `unchanged`. */
  read(path: string, known?: Validators): Promise<RegistryFile | 'missing' | 'unchanged'>;
  /** `consume` is called again, with a fresh stream, after a cut-off. */
  stream<Result>(path: string, consume: Consumer<Result>): Promise<{ result: Result } | 'missing'>;
}

/** `leastSize` is what the site says is coming, or 0. More may come, so it is good only for refusing early. */
export type Consumer<Result> = (bytes: Readable, leastSize: number) => Promise<Result>;

export interface IndexReading {
  readonly index: PackageIndex;
  /** False where it came from a cache and the site was not asked. */
  readonly checked: boolean;
}

export interface RegistryFile extends Validators {
  readonly bytes: Buffer;
}

export interface Validators {
  readonly etag?: string;
  readonly lastModified?: string;
}
