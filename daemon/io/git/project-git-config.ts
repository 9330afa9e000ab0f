// Git runs in our cache, where neither the project's `.git/config` nor an `includeIf` for its folder applies. What they
// say about reaching a server is carried over, so that we reach whatever `git ls-remote` reaches from the project.

import type { Environment } from '../../../protocol/environment';

export interface Setting {
  /** `system`, `global`, `local`, `worktree` or `command`. */
  readonly scope: string;
  readonly origin: string;
  readonly key: string;
  readonly value: string;
}

export const listConfigArguments = ['config', '--list', '--null', '--show-scope', '--show-origin'];

export function parseSettings(listing: string): Setting[] {
  return Array.from(
    listing.matchAll(/([^\0]*)\0([^\0]*)\0([^\0\n]*)(?:\n([^\0]*))?\0/g),
    ([, scope = '', origin = '', key = '', value = 'true']) => ({ scope, origin, key, value }),
  );
}

const connectionKeys = /^(url\..*\.insteadof|credential\..*|http\..*|core\.(sshcommand|gitproxy)|ssh\.variant)$/;
const runsAProgram = /\.(helper|sshcommand|gitproxy)$/;

/**
 * As variables, since a value may be a secret. A repository's own config may have come in an archive, so work that
 * nobody asked for runs no program that it names.
 */
export function gitConfigVariables(
  inProject: readonly Setting[],
  inCache: readonly Setting[],
  env: Environment,
  isBackground: boolean,
): Environment {
  const applied = new Set(inCache.filter(({ scope }) => scope !== 'local').map(({ origin }) => origin));
  const carried = inProject.filter(
    ({ scope, origin, key }) =>
      connectionKeys.test(key) &&
      !applied.has(origin) &&
      !(isBackground && runsAProgram.test(key) && (scope === 'local' || scope === 'worktree')),
  );
  const first = Number(env.GIT_CONFIG_COUNT) || 0;
  const pairs = carried.flatMap(({ key, value }, index) => [
    [`GIT_CONFIG_KEY_${first + index}`, key],
    [`GIT_CONFIG_VALUE_${first + index}`, value],
  ]);
  return carried.length === 0 ? {} : { ...Object.fromEntries(pairs), GIT_CONFIG_COUNT: `${first + carried.length}` };
}
