import * as v from 'valibot';
import { defineMethod, flag } from '../method';
import { selectionParams } from '../selection';

export const treeMethod = defineMethod('tree', {
  ...selectionParams,
  /** Where to start. By default, at the members; if inverted, at the packages without dependencies. */
  package: v.optional(v.string()),
  depth: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0))),
  invert: flag,
  duplicates: flag,
}).returning<TreeResult>();

export const licensesMethod = defineMethod('licenses', selectionParams).returning<LicensesResult>();

export interface TreeResult {
  /** If so, edges lead to dependents, and else to dependencies. */
  readonly inverted: boolean;
  readonly roots: readonly string[];
  readonly packages: readonly TreePackage[];
}

export interface TreePackage {
  /** `name@version`. */
  readonly id: string;
  readonly name: string;
  readonly version: string;
  readonly source: string;
  readonly edges: readonly TreeEdge[];
}

export interface TreeEdge {
  readonly id: string;
  readonly kind: 'normal' | 'build' | 'dev';
  readonly only?: readonly string[];
  readonly when?: readonly string[];
  /** The key under which a member's manifest has renamed the dependency. */
  readonly alias?: string;
}

export interface LicensesResult {
  readonly licenses: readonly {
    /** An SPDX expression, or `null` for the packages that name none. */
    readonly license: string | null;
    readonly packages: readonly { readonly name: string; readonly version: string }[];
  }[];
}
