import * as v from 'valibot';
import type { Change, ManifestEdit } from '../dependencies/lock';
import { defineMethod, strings } from '../method';
import type { Location } from '../problem';

/** `package` is `name` or `name@version`. Without it, the working tree is meant. */
export const apiMethod = defineMethod('api', { package: v.optional(v.string()) }).returning<ApiResult>();

/** Two releases; or one, or by default the last, and the working tree. */
export const apiDiffMethod = defineMethod('api/diff', { packages: strings }).returning<ApiDiffResult>();

/** `to` is a bump or a version. Without it, the API decides. */
export const versionMethod = defineMethod('version', { to: v.optional(v.string()) }).returning<VersionResult>();

export interface ApiResult {
  readonly name: string;
  readonly version: string;
  readonly items: readonly ApiItem[];
}

export type ItemKind = 'function' | 'constant' | 'variable' | 'struct' | 'union' | 'alias' | MemberKind;
type MemberKind = 'field' | 'method' | 'variant';

export interface ApiItem {
  /** As an importer writes it, less the alias: `parse`, `Point`, `Point.x`. */
  readonly item: string;
  readonly kind: ItemKind;
  readonly signature: string;
  readonly doc?: string;
  /** What follows the package's name in its import. Absent in the entry module. */
  readonly module?: string;
  /** False for a type that importers can get hold of but not name, and for its members. */
  readonly exported: boolean;
  /** Of a function or a method, each as it stands in `signature`. */
  readonly parameters?: readonly string[];
  /** Its file is given from the package's folder. */
  readonly location: Location;
}

export const bumps = ['major', 'minor', 'patch'] as const;
export type Bump = (typeof bumps)[number];

export interface ApiChange {
  readonly item: string;
  readonly module?: string;
  readonly what: ItemKind | 'capability' | 'optional capability' | 'feature' | 'target' | 'file';
  readonly kind: 'added' | 'removed' | 'changed';
  readonly breaking: boolean;
  /** It counts as breaking only because nothing shows that it is not. */
  readonly unjudged?: boolean;
  /** Where the signatures do not say it all. */
  readonly reason?: string;
  readonly before?: string;
  readonly after?: string;
}

export interface ApiDiffResult {
  readonly name: string;
  readonly from: string;
  readonly to: string;
  readonly isWorkingTree: boolean;
  /** As for a package at 1.0 or later. */
  readonly required: Bump;
  /** The lowest version that announces the changes. */
  readonly calledFor: string;
  /** Whether `to` announces them. */
  readonly isEnough: boolean;
  readonly changes: readonly ApiChange[];
}

export interface VersionResult {
  readonly name: string;
  readonly from: string;
  readonly to: string;
  /** What decided, where no version was asked for and there is a release to compare with. */
  readonly diff?: ApiDiffResult;
  /** The ranges on it that were raised. */
  readonly edits: readonly ManifestEdit[];
  /** What changed in the lock. */
  readonly changes: readonly Change[];
}

/** Its place is where it leads on to the next step. That of the last step is its declaration. */
export interface CallStep extends Location {
  readonly package: string;
  readonly version?: string;
  /** Absent for top-level code. */
  readonly item?: string;
}
