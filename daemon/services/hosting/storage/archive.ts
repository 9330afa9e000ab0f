import { ProblemError } from '../../../../protocol/problem';
import type { PackageName } from '../../../core/model/name';
import type { IndexFile, StoredFile } from './storage';

/** What moving a whole registry needs beyond reading and publishing. Bytes go in as they are. */
export interface Archive {
  /** The paths of the config and the advisories. */
  looseFiles(): Promise<string[]>;
  records(): Promise<Records>;
  /** As it was written, without the releases that it fails to tell of. */
  storedFeed(): Promise<StoredFile | undefined>;
  putFile(path: string, bytes: Buffer, modifiedAt: Date): Promise<void>;
  /** Their tarballs must be there already. */
  putIndexes(files: readonly NamedIndexFile[]): Promise<void>;
  /** Fails unless the feed is `offset` bytes long. */
  extendFeed(offset: number, bytes: Buffer): Promise<void>;
}

export interface NamedIndexFile extends IndexFile {
  readonly name: PackageName;
  /** The digest of the file that must be there now, so that a publish in between is not lost. */
  readonly replaces: string | undefined;
}

/** What only `RegistryWrites` sees. */
export interface Records {
  readonly ownership: readonly { readonly key: string; readonly record: string }[];
  readonly spentTokens: readonly { readonly id: string; readonly keepUntil: number }[];
}

export function targetChanged(): ProblemError {
  return new ProblemError({
    code: 'M057_SERVE_E003',
    message: 'something was published to the target during the copy',
    hint: 'publish to only one of the two until the copy is complete',
  });
}
