import * as v from 'valibot';
import { defineMethod, flag } from '../method';

export const providers = ['github', 'gitlab', 'buildkite', 'circleci', 'browser'] as const;
export type Provider = (typeof providers)[number];

export const lineOfText = v.pipe(
  v.string(),
  v.regex(/^\P{Cc}{1,512}$/u, 'it must be one line of up to 512 characters'),
);

/** Who may act for a package or a scope. The issuer and the ids are pinned on first use where they were not given. */
export const bindingSchema = v.object({
  provider: v.picklist(providers),
  issuer: v.optional(lineOfText),
  /** A repository's or pipeline's path, a CircleCI project's id, or an e-mail address. */
  subject: lineOfText,
  workflow: v.optional(lineOfText),
  environment: v.optional(lineOfText),
  ownerId: v.optional(lineOfText),
  repositoryId: v.optional(lineOfText),
});

export type Binding = v.InferOutput<typeof bindingSchema>;

export const ownershipSchema = v.object({
  /** A package, or a scope with its `@`. */
  name: v.string(),
  /** They change these two lists, and yank. */
  owners: v.array(bindingSchema),
  /** They publish, and yank. */
  publishers: v.array(bindingSchema),
  /** Holders of personal tokens, who may do all of that. They are apart so that earlier releases can read the record. */
  users: v.optional(v.array(v.string())),
});

export type Ownership = v.InferOutput<typeof ownershipSchema>;

/** The record that was changed, after that of its scope. */
export const registeredSchema = v.object({ records: v.array(ownershipSchema) });

/** The body of `POST /publishers/...`. Without a binding, it is about the caller. */
export const registrationSchema = v.object({ binding: v.optional(bindingSchema), asOwner: flag, remove: flag });

export type Registration = v.InferOutput<typeof registrationSchema>;

/** The body of `POST /yank/...`. */
export const yankSchema = v.object({ undo: flag, reason: v.optional(lineOfText) });

export type Yank = v.InferOutput<typeof yankSchema>;

const given = v.optional(v.string());

/** What is not given comes from the manifest. `to` names an alternate registry. */
export const registerMethod = defineMethod('publish/register', {
  package: given,
  to: given,
  provider: v.optional(v.picklist(providers)),
  repo: given,
  email: given,
  workflow: given,
  environment: given,
  issuer: given,
  ownerId: given,
  repoId: given,
  asOwner: flag,
  remove: flag,
  interactive: flag,
}).returning<{ readonly registry: string; readonly records: readonly Ownership[] }>();

export interface YankResult {
  readonly name: string;
  readonly version: string;
  readonly registry: string;
  readonly yanked: boolean;
  /** False where it was so already. */
  readonly changed: boolean;
}

/** `release` is `name@version`, or a version of the package that holds `cwd`. */
export const yankMethod = defineMethod('yank', {
  release: v.string(),
  to: given,
  ...yankSchema.entries,
  interactive: flag,
}).returning<YankResult>();
