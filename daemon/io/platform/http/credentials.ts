import { statSync } from 'node:fs';
import * as v from 'valibot';
import { tokenHeader } from '../../../../protocol/personal-token';
import { ProblemError } from '../../../../protocol/problem';
import { configProblem, readConfigFile, setting } from '../user-config';
import type { ReplyHeaders } from './freshness';

/** What can stand in a header as it is. */
export const tokenPattern = /^[\x21-\x7e]+$/;

const path = v.optional(v.string('a path in quotes'));
const token = 'printable ASCII without spaces, in quotes';
const username = 'a name without a `:`, in quotes';
const credentialSchema = v.object(
  {
    token: setting(v.optional(v.pipe(v.string(token), v.regex(tokenPattern, token))), 'A bearer token'),
    username: setting(v.optional(v.pipe(v.string(username), v.excludes(':', username))), 'For basic authentication'),
    password: setting(v.optional(v.string('text in quotes')), 'The password of that user'),
    cert: setting(path, 'A PEM client certificate, relative to this folder'),
    key: setting(path, 'Its private key, if that is in a file of its own'),
  },
  'a table',
);
export const authSchema = v.object({ origins: v.optional(v.record(v.string(), credentialSchema, 'a table'), {}) });

/** `cert` and `key` are PEM files, relative to the config folder. One file may hold both. */
export type Credential = v.InferOutput<typeof credentialSchema>;

/** What a caller has for one origin. Both are needed where a proxy with a password stands before a private registry. */
export interface Login {
  readonly token?: string;
  /** The value of an `Authorization` header. */
  readonly basic?: string;
}

export function loginHeaders({ token, basic }: Login): Record<string, string | undefined> {
  return basic ? { authorization: basic, [tokenHeader]: token } : { authorization: token && `Bearer ${token}` };
}

export function basicAuthorization(username = '', password = ''): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

export function parseBasic(basic: string): { username: string; password: string } {
  const [username = '', ...rest] = Buffer.from(basic.slice('Basic '.length), 'base64').toString().split(':');
  return { username, password: rest.join(':') };
}

/** Whether a 401 asks for basic authentication. */
export function wantsPassword(headers: ReplyHeaders): boolean {
  return /^basic\b/i.test(headers['www-authenticate'] ?? '');
}

/** Reads `auth.toml`. A credential belongs to an origin, never to a name that a manifest could point elsewhere. */
export function readCredentials(file: string): Map<string, Credential> {
  const entries = Object.entries(readConfigFile(file, authSchema).origins);
  if (entries.length > 0) refuseIfShared(file);
  return new Map(
    entries.map(([written, credential]) => {
      const origin = URL.canParse(written) ? new URL(written).origin : 'null';
      if (origin === 'null') throw configProblem(file, 'each key of `origins` must be like `"https://host.example"`');
      return [origin, credential];
    }),
  );
}

/** Windows has no such mode; there the profile folder's own permissions apply. */
function refuseIfShared(file: string): void {
  if (process.platform === 'win32' || (statSync(file).mode & 0o077) === 0) return;
  throw new ProblemError({
    code: 'M057_CONFIG_E001',
    message: `\`${file}\` holds credentials, and other users have access to it`,
    hint: 'give it mode 600 with `chmod`, and replace any token that they may have seen',
  });
}
