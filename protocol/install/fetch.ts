import { defineMethod, flag } from '../method';
import { selectionParams } from '../selection';

export const fetchMethod = defineMethod('fetch', { ...selectionParams, strictSigstore: flag }).returning<FetchResult>();

export interface FetchResult extends Installation {
  /** Every selected package, members and path packages too. */
  readonly packages: readonly FetchedPackage[];
}

export interface FetchedPackage {
  readonly name: string;
  readonly version: string;
  readonly source: string;
  /** The folder that holds its files. */
  readonly path: string;
}

export interface Installation {
  /** To `.mochi/deps`, by name. */
  readonly changes: readonly InstallChange[];
  /** How many tarballs came from a registry. */
  readonly downloaded: number;
}

export interface InstallChange {
  /** `mended`: its files had been changed. */
  readonly kind: 'added' | 'updated' | 'mended' | 'removed';
  readonly name: string;
  readonly version: string;
  /** The version that an update replaced. */
  readonly from?: string;
}
