import { userInfo } from 'node:os';
import type { Environment } from '../../../../protocol/environment';
import { ProblemError } from '../../../../protocol/problem';
import { listOfLiterals } from '../../../core/model/english-list';
import { type Claimant, signerOf } from '../../../io/signing/identity';
import type { StoredToken } from '../storage/tokens';
import { rootOf } from './lookalike-names';

/** Who changes a registry. The shared token and whoever can write to its folder have neither `claimant` nor `token`. */
export interface Actor {
  /** As a release or a yank records it. */
  readonly name: string;
  readonly claimant?: Claimant;
  readonly token?: StoredToken;
  /** Counts as an owner of everything. */
  readonly isAdmin: boolean;
}

export const sharedTokenHolder: Actor = { name: 'the shared token', isAdmin: true };

export function tokenHolder(token: StoredToken): Actor {
  return { name: token.user, token, isAdmin: token.admin };
}

export function identityHolder(claimant: Claimant, admins: readonly string[]): Actor {
  const name = signerOf(claimant);
  return { name, claimant, isAdmin: admins.includes(name) };
}

/** For a change that is made straight to a folder. */
export function localUser(env: Environment): Actor {
  return { name: env.USER || env.USERNAME || accountName(), isAdmin: true };
}

/** A personal token reaches no further than its scopes, whatever its user owns. */
export function checkTokenCovers({ token }: Actor, name: string): void {
  if (!token || token.admin || token.publish.includes(name) || token.publish.includes(rootOf(name))) return;
  const limit = token.publish.length > 0 ? `may only publish ${listOfLiterals(token.publish)}` : 'may only read';
  throw new ProblemError({
    code: 'M057_SIG_E007',
    message: `this token of \`${token.user}\` ${limit}, and so cannot change \`${name}\``,
    hint: `whoever runs the registry can give you one with \`mochi pkg registry token create ${token.user} --publish ${rootOf(name)}\``,
  });
}

/** A container's user often has a number and no name. */
function accountName(): string {
  try {
    return userInfo().username;
  } catch {
    return `user ${process.getuid?.()}`;
  }
}
