import { join, resolve } from 'node:path';

/** The caller's environment variables. The daemon never reads its own for a request. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** Where caches and the store live. */
export function mochiHome(env: Environment, cwd: string): string {
  if (env.MOCHI_HOME) return resolve(cwd, env.MOCHI_HOME);
  if (env.XDG_CACHE_HOME) return resolve(cwd, env.XDG_CACHE_HOME, 'mochi');
  if (process.platform === 'win32' && env.LOCALAPPDATA) return join(env.LOCALAPPDATA, 'mochi');
  return join(userHome(env), '.cache', 'mochi');
}

/** Where user config lives. It is not cache, so clearing `~/.cache` must not lose it. */
export function configHome(env: Environment, cwd: string): string {
  if (env.MOCHI_HOME) return resolve(cwd, env.MOCHI_HOME, 'config');
  if (env.XDG_CONFIG_HOME) return resolve(cwd, env.XDG_CONFIG_HOME, 'mochi');
  return join(userHome(env), '.config', 'mochi');
}

export function userHome(env: Environment): string {
  // Loaded only here, since it would add to the start of every command.
  return env.HOME || env.USERPROFILE || (require('node:os') as typeof import('node:os')).homedir();
}

/** Reads an on-off variable. Unset and empty give no answer. */
export function isSwitchedOn(value: string | undefined): boolean | undefined {
  return value ? !/^(0|false|no|off)$/i.test(value) : undefined;
}

/** Variables with credentials for other ecosystems that only `publish --target` itself has any use for. */
export const fanOutSecret =
  /^(MAVEN_(GPG_(KEY|PASSPHRASE)|CENTRAL_PASSWORD)|(NUGET|HEX)_API_KEY|(JSR|MOCHI_SWIFT)_TOKEN)$/;
