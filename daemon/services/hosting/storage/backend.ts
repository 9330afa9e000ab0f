import type { Archive } from './archive';
import type { RegistryStorage } from './storage';
import type { TokenStore } from './tokens';
import type { RegistryWrites } from './writes';

/** Where a registry's data is kept: a folder, or PostgreSQL with an S3 bucket. */
export interface Backend {
  /** The folder or the bucket. Never the database, whose address is a secret. */
  readonly place: string;
  readonly storage: RegistryStorage;
  readonly archive: Archive;
  readonly writes: RegistryWrites;
  readonly tokens: TokenStore;
  /** Throws unless owners can be recorded. A folder that is only read need not be writable. */
  checkWritable(): void;
  close(): Promise<void>;
}
