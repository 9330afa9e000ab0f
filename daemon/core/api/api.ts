// What a package offers its importers. This folder reads that from syntax, compares it, and follows who uses it.

import type { ApiItem } from '../../../protocol/api/api';
import type { Capability } from '../model/capability';
import type { Target } from '../model/target';

/** Plain data, so caches can hold it as it is. Its text is someone else's, and must stay text where it is shown. */
export interface PackageApi {
  /** By module, then as written. Members follow their type. */
  readonly items: readonly Item[];
  /** The files that could not be parsed, so that what they export is unknown. */
  readonly unread: readonly { readonly file: string; readonly reason: string }[];
  readonly capabilities: readonly Capability[];
  readonly optionalCapabilities: readonly Capability[];
  readonly features: ReadonlyMap<string, readonly string[]>;
  /** Absent means all. */
  readonly targets?: readonly Target[];
  /** The caret class at which each dependency's range starts. */
  readonly dependencyClasses: ReadonlyMap<string, string>;
}

export interface Item extends ApiItem {
  /** The same for this item in every release. A type's is a `TypeId`, and a member's starts with its type's. */
  readonly id: string;
  /** The type of a field, method or variant. */
  readonly parent?: TypeId;
  /** All that an importer's code can depend on: no parameter names, and aliases spelled out. */
  readonly shape: string;
  /** Its type is neither written nor plain to see, so `shape` holds all that the type could depend on. */
  readonly isInferred?: boolean;
  /** The labels after `!`. */
  readonly effects?: readonly string[];
  /** The dependencies' types that `shape` names. */
  readonly foreignTypes: readonly ForeignType[];
}

/** A bare name may come from any of the file's imports, and then there is one of these for each. */
export interface ForeignType {
  readonly package: string;
  readonly name: string;
}

/** How shapes name a type of the package itself. No Mochi name holds its brackets. */
export type TypeId = `«${string}»`;

export function typeIdsIn(text: string): TypeId[] {
  return Array.from(text.matchAll(typeIdPattern), ([id]) => id as TypeId);
}

export function withTypeIds(text: string, replace: (id: TypeId) => string): string {
  return text.replace(typeIdPattern, (id) => replace(id as TypeId));
}

const typeIdPattern = /«[^»]*»/g;

/** What clients are shown of an item. */
export function publicPartOf({ item, kind, signature, doc, module, exported, parameters, location }: Item): ApiItem {
  return { item, kind, signature, doc, module, exported, parameters, location };
}
