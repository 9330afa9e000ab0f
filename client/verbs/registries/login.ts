import type {
  Account,
  LoginState,
  loginMethod,
  loginTargetMethod,
  logoutMethod,
  whoamiMethod,
} from '../../../protocol/registries/login';
import { option, optionalArgument } from '../../command-line/inputs';
import { readSecret } from '../../command-line/read-secret';
import { defineVerb } from '../../command-line/verb';
import { bold } from '../../output/paint';

const at = optionalArgument('REGISTRY', "An alternate's name, a scope or a URL (default: your default registry)");

export const login = defineVerb({
  name: 'login',
  summary: 'Store your token for a private registry',
  details: 'It is asked for, or read from stdin, then checked with the registry and kept in `auth.toml`.',
  examples: ['login https://packages.corp.example', 'login corp < token.txt', 'login corp --username ci'],
  inProcess: true,
  changesFiles: true,
  inputs: { at, username: option('NAME', 'Store a password for basic authentication, and not a token', 'u') },
  async call({ at, username }, session) {
    const { registry } = await session.call<typeof loginTargetMethod>('login/target', { at });
    const secret = await readSecret(`${username === undefined ? 'Token' : 'Password'} for ${registry}`);
    return session.call<typeof loginMethod>('login', { at, username, secret: username ? secret : secret.trim() });
  },
  render(state, out) {
    const { registry, account, username, dryRun } = state;
    if (account ?? username) out.summary(`${dryRun ? 'Would log' : 'Logged'} in to ${registry} as ${nameIn(state)}`);
    else out.summary(`${dryRun ? 'Would store' : 'Stored'} the token for ${registry}, unchecked`);
    if (account) out.summary(rightsOf(account));
  },
});

export const logout = defineVerb({
  name: 'logout',
  summary: 'Forget your token and password for a registry',
  details: 'The token itself works until it expires or whoever runs the registry revokes it.',
  examples: ['logout', 'logout corp'],
  inProcess: true,
  changesFiles: true,
  inputs: { at },
  call: (input, session) => session.call<typeof logoutMethod>('logout', input),
  render({ registry, changed, dryRun }, out) {
    if (changed.length === 0) out.summary(`No login is stored for ${registry}`);
    else out.summary(`${dryRun ? 'Would log' : 'Logged'} out of ${registry}`);
  },
});

export const whoami = defineVerb({
  name: 'whoami',
  summary: 'Ask a registry who you are there, and what you may do',
  examples: ['whoami', 'whoami corp'],
  inProcess: true,
  inputs: { at },
  call: (input, session) => session.call<typeof whoamiMethod>('whoami', input),
  render(state, out) {
    out.line(`${bold(nameIn(state))} at ${state.registry}`);
    if (state.account) out.line(rightsOf(state.account));
  },
});

export function describeRights({ admin, publish }: Account): string {
  return admin ? 'do anything' : publish.length > 0 ? `read, and publish ${publish.join(', ')}` : 'only read';
}

function nameIn({ account, username }: LoginState): string {
  return account?.user ?? username ?? (account ? 'a holder of the shared token' : 'a holder of an unchecked token');
}

function rightsOf(account: Account): string {
  return `The token may ${describeRights(account)}${account.expiresAt ? `, until ${account.expiresAt}` : ''}`;
}
