import * as v from 'valibot';
import { defineMethod } from '../method';
import type { ConfigChange } from './config';

/** The answer to `GET /_whoami`. Every token may read. */
export const accountSchema = v.object({
  /** Absent for the token that all share. */
  user: v.optional(v.string()),
  /** Scopes, with their `@`, and packages. */
  publish: v.array(v.string()),
  admin: v.boolean(),
  expiresAt: v.optional(v.string()),
});

export type Account = v.InferOutput<typeof accountSchema>;

export interface LoginState {
  readonly registry: string;
  /** Absent where the host cannot say, as a static one cannot. */
  readonly account?: Account;
  /** That of basic authentication. */
  readonly username?: string;
}

/** An alternate's name, a scope or a URL. Without it, the default registry. */
const at = v.optional(v.string());

/** Where `login` would send a secret, so that its prompt can say. */
export const loginTargetMethod = defineMethod('login/target', { at }).returning<{ readonly registry: string }>();

/** `secret` is a token, or with `username` a password. */
export const loginMethod = defineMethod('login', {
  at,
  username: v.optional(v.string()),
  secret: v.string(),
}).returning<LoginState & ConfigChange>();

export const logoutMethod = defineMethod('logout', { at }).returning<{ readonly registry: string } & ConfigChange>();

export const whoamiMethod = defineMethod('whoami', { at }).returning<LoginState>();
