import type { Archive } from './archive';
import type { RegistryStorage } from './storage';
import type { RegistryWrites } from './writes';

/** Where a registry's data is kept: a folder, or PostgreSQL with an S3 bucket. */
export interface Backend {
  /** The folder or the bucket. Never the database, whose address is a secret. */
  readonly place: string;
  readonly storage: RegistryStorage;
  readonly archive: Archive;
  /** On demand, since a folder that is only read need not be writable. */
  writes(): RegistryWrites;
  close(): Promise<void>;
}
