import * as v from 'valibot';
import { defineMethod, flag } from '../method';
import { lineOfText, type Ownership } from './publishers';

const given = v.optional(v.string());
/** `to` names an alternate registry. */
const destination = { to: given, interactive: flag };

/** The body of `POST /owners/...`. `owner` is a user of personal tokens, or an e-mail address. */
export const ownerChangeSchema = v.object({ owner: lineOfText, remove: flag });

export type OwnerChange = v.InferOutput<typeof ownerChangeSchema>;

export interface OwnersResult {
  readonly registry: string;
  readonly name: string;
  /** Those of the scope, then of the package, where they have any. */
  readonly records: readonly Ownership[];
}

/** `package` may be a scope. Without it, the package that holds `cwd`. */
export const listOwnersMethod = defineMethod('owner/list', { package: given, to: given }).returning<OwnersResult>();

export const changeOwnerMethod = defineMethod('owner/change', {
  package: given,
  ...ownerChangeSchema.entries,
  ...destination,
}).returning<OwnersResult>();

/** The body of `POST /deprecate/...`. Without a range, it is about every version. */
export const deprecationSchema = v.object({
  range: v.optional(lineOfText),
  message: v.optional(lineOfText),
  successor: v.optional(lineOfText),
  undo: flag,
});

export type DeprecationChange = v.InferOutput<typeof deprecationSchema>;

/** `releases` is `name`, `name@range`, or a version of the package that holds `cwd`. */
export const deprecateMethod = defineMethod('deprecate', {
  releases: v.string(),
  ...v.omit(deprecationSchema, ['range']).entries,
  ...destination,
}).returning<{
  readonly name: string;
  readonly registry: string;
  readonly deprecated: boolean;
  /** The versions that were not so already. */
  readonly changed: readonly string[];
}>();

/** The answer to `POST /advisories`, whose body is `{"text"}`. */
export const filedAdvisorySchema = v.object({
  id: v.string(),
  outcome: v.picklist(['added', 'replaced', 'unchanged']),
  /** `name@version` of each release in the registry that it affects. */
  affects: v.array(v.string()),
});

export type FiledAdvisory = v.InferOutput<typeof filedAdvisorySchema>;

export const addAdvisoryMethod = defineMethod('advisory/add', { file: v.string(), ...destination }).returning<
  FiledAdvisory & { readonly registry: string }
>();
