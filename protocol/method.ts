import * as v from 'valibot';
import type { Warning } from './problem';

/** One JSON-RPC method: the only place that spells out its name, params and result. */
export interface Method<
  Name extends string = string,
  Params extends v.GenericSchema = v.GenericSchema,
  Result = unknown,
> {
  readonly name: Name;
  readonly params: Params;
  /** Carries the result's type. It has no value at run time. */
  readonly result?: Result;
}

/** What a caller sends. */
export type ParamsOf<M extends Method> = v.InferInput<M['params']>;
/** What the daemon works with, once checked and with defaults filled in. */
export type CheckedParamsOf<M extends Method> = v.InferOutput<M['params']>;
export type ResultOf<M extends Method> = NonNullable<M['result']>;
/** A result as it travels: the daemon adds the request's warnings, if there were any. */
export type ReplyOf<M extends Method> = ResultOf<M> & { readonly warnings?: readonly Warning[] };

export const flag = v.optional(v.boolean(), false);
export const strings = v.optional(v.array(v.string()), []);

/** `-p`, `--workspace` and `--exclude`. No names mean every member. */
const memberChoice = v.object({ names: strings, exclude: strings });
export type MemberChoice = v.InferOutput<typeof memberChoice>;

/** Every request stands alone, so it carries the caller's folder, environment and global flags. */
export const commonParams = {
  cwd: v.pipe(v.string(), v.regex(/^(\/|\\\\|[A-Za-z]:[\\/])/, 'expected an absolute path')),
  env: v.optional(v.record(v.string(), v.string()), {}),
  /** The caller answers `client/environment`, so `env` need hold only the `requestVariables`. */
  envOnRequest: v.optional(v.boolean()),
  /** For the files that the request creates in a project. Without it, the daemon's own applies. */
  umask: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(0o777))),
  registry: v.optional(v.string()),
  members: v.optional(memberChoice),
  offline: flag,
  locked: flag,
  dryRun: flag,
  verbose: flag,
  trace: flag,
  /** Progress notifications are sent only to a caller that gives a token. */
  progressToken: v.optional(v.union([v.string(), v.number()])),
};

export type CommonParams = v.InferOutput<v.ObjectSchema<typeof commonParams, undefined>>;

export function defineMethod<const Name extends string, const Entries extends v.ObjectEntries>(
  name: Name,
  ownParams: Entries,
): { returning<Result>(): Method<Name, v.ObjectSchema<typeof commonParams & Entries, undefined>, Result> } {
  return { returning: () => ({ name, params: v.object({ ...commonParams, ...ownParams }) }) };
}
