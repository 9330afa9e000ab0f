import { join, resolve } from 'node:path';

/** The caller's environment variables. The daemon never reads its own for a request. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** All that a client sends to a resident daemon with a request. */
export const requestVariables: readonly string[] = [
  ...['MOCHI_HOME', 'MOCHI_REGISTRY', 'MOCHI_VERSION', 'MOCHI_COMPILER', 'MOCHI_OFFLINE', 'MOCHI_AUTO_RELOCK'],
  ...['MOCHI_INDEX_PARALLELISM', 'MOCHI_ADVISORIES', 'MOCHI_SIGSTORE_ROOTS', 'SOURCE_DATE_EPOCH', 'CI'],
  ...['PATH', 'HOME', 'USERPROFILE', 'LOCALAPPDATA', 'SYSTEMROOT', 'XDG_CACHE_HOME', 'XDG_CONFIG_HOME'],
  ...['TERM', 'NO_COLOR', 'FORCE_COLOR', 'CLICOLOR_FORCE'],
  ...['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy', 'HTTP_PROXY', 'HTTPS_PROXY', 'ALL_PROXY', 'NO_PROXY'],
  ...['SSL_CERT_FILE', 'SSL_CERT_DIR', 'NODE_EXTRA_CA_CERTS', 'NETRC'],
  // For git where there is no caller to ask for the rest, as in auto-relock.
  ...['GIT_CONFIG_GLOBAL', 'GIT_CONFIG_SYSTEM', 'GIT_CONFIG_NOSYSTEM', 'GIT_EXEC_PATH', 'GIT_ALLOW_PROTOCOL'],
  ...['GIT_SSH', 'GIT_SSH_COMMAND', 'GIT_SSL_CAINFO', 'GIT_SSL_CAPATH', 'SSH_AUTH_SOCK'],
];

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
  return env.HOME || env.USERPROFILE || accountHome();
}

function accountHome(): string {
  try {
    // Loaded only here, since it would add to the start of every command.
    return (require('node:os') as typeof import('node:os')).homedir();
  } catch {
    // A container can run as a user that the system does not list. Docker gives such a user this home.
    return '/';
  }
}

/** Reads an on-off variable. Unset and empty give no answer. */
export function isSwitchedOn(value: string | undefined): boolean | undefined {
  return value ? !/^(0|false|no|off)$/i.test(value) : undefined;
}

/** Variables with credentials for other ecosystems that only `publish --target` itself has any use for. */
export const fanOutSecret =
  /^(MAVEN_(GPG_(KEY|PASSPHRASE)|CENTRAL_PASSWORD)|(NUGET|HEX)_API_KEY|(JSR|MOCHI_SWIFT)_TOKEN)$/;
