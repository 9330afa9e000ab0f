import { statSync } from 'node:fs';
import * as v from 'valibot';
import { ProblemError } from '../../../../protocol/problem';
import { configProblem, readConfigFile } from '../user-config';

/** What can stand in a header as it is. */
export const tokenPattern = /^[\x21-\x7e]+$/;

const path = v.optional(v.string('a path in quotes'));
const token = 'printable ASCII without spaces, in quotes';
const credentialSchema = v.object(
  { token: v.optional(v.pipe(v.string(token), v.regex(tokenPattern, token))), cert: path, key: path },
  'a table',
);
export const authSchema = v.object({ origins: v.optional(v.record(v.string(), credentialSchema, 'a table'), {}) });

/** `cert` and `key` are PEM files, relative to the config folder. One file may hold both. */
export type Credential = v.InferOutput<typeof credentialSchema>;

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
