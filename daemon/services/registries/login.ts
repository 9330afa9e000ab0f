import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf, ResultOf } from '../../../protocol/method';
import { didYouMean } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import type { LoginState, loginMethod, logoutMethod, whoamiMethod } from '../../../protocol/registries/login';
import { basicAuthorization, parseBasic, tokenPattern } from '../../io/platform/http/credentials';
import { type HttpAddress, parseAddress } from '../../io/registry/address';
import { type Endpoint, readRegistrySettings } from '../../io/registry/settings';
import { tokenOriginOf } from '../../io/registry/token-origin';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';
import { openSources, settingSources } from '../../project/registry-access';
import { askWhoami } from './ask-whoami';
import { changeCredential, checkCredential } from './config-edit';

/** What the registry refuses is not stored. */
export async function login(
  context: Context,
  { at, username, secret }: CheckedParamsOf<typeof loginMethod>,
): Promise<ResultOf<typeof loginMethod>> {
  const address = loginTarget(context, at);
  const credential = username === undefined ? { token: secret } : { username, password: secret };
  checkCredential(credential);
  const offered = username === undefined ? { token: secret } : { basic: basicAuthorization(username, secret) };
  const stored = await openSources(context).loginAt(address, offered);
  const account = isOffline(context) ? undefined : await askWhoami(context, address, stored, offered);
  return { registry: address.text, account, username, ...(await changeCredential(context, address, credential)) };
}

/** A client certificate stays. */
export async function logout(
  context: Context,
  { at }: CheckedParamsOf<typeof logoutMethod>,
): Promise<ResultOf<typeof logoutMethod>> {
  const { address } = serverNamed(context, at);
  const change = await changeCredential(context, address, {
    token: undefined,
    username: undefined,
    password: undefined,
  });
  const { token, basic } = context.dryRun ? {} : await openSources(context).loginAt(address);
  if (token ?? basic) {
    const source = token ? '`MOCHI_TOKEN`' : address.authorization ? 'its address' : '`.netrc`';
    warn(context, { message: `${source} still has a credential for \`${address.text}\``, hint: 'remove it there' });
  }
  return { registry: address.text, ...change };
}

export async function whoami(context: Context, { at }: CheckedParamsOf<typeof whoamiMethod>): Promise<LoginState> {
  const { address } = serverNamed(context, at);
  const { cwd, env, registry: registryFlag } = context;
  const given = env.MOCHI_TOKEN?.trim() ?? '';
  const isForHere =
    tokenPattern.test(given) && tokenOriginOf({ cwd, env, registryFlag }) === new URL(address.text).origin;
  const stored = await openSources(context).loginAt(address, isForHere ? { token: given } : {});
  if (!stored.token && !stored.basic) {
    const message = `you are not logged in to \`${address.text}\``;
    throw new ProblemError({ code: 'M057_NET_E002', message, hint: `run \`mochi pkg login ${address.text}\`` });
  }
  const account = await askWhoami(context, address, stored);
  const basic = stored.basic ? parseBasic(stored.basic) : undefined;
  // A name without a password is most likely a token.
  return { registry: address.text, account, username: basic?.password ? basic.username : undefined };
}

/** A secret goes only to an address that the user has written, never to one that a cloned manifest slips in. */
export function loginTarget(context: Context, at: string | undefined): HttpAddress {
  const { address, setIn } = serverNamed(context, at);
  if (setIn === 'built-in') throw usageError('no registry is named', 'run `mochi pkg login <URL>` with its address');
  if (setIn !== 'manifest') return address;
  throw usageError(
    `\`${address.text}\` is an address from this project's manifest, and not one that you chose`,
    `if that is your registry, run \`mochi pkg login ${address.text}\``,
  );
}

function serverNamed(context: Context, at: string | undefined): Pick<Endpoint, 'setIn'> & { address: HttpAddress } {
  const { address, setIn } = endpointNamed(context, at);
  if (address.kind === 'http') return { address, setIn };
  throw usageError(`the folder \`${address.text}\` takes no login`, "give the registry's `https:` URL");
}

function endpointNamed(context: Context, at: string | undefined): Pick<Endpoint, 'address' | 'setIn'> {
  const { primary, alternates, scopes } = readRegistrySettings(settingSources(context));
  if (at === undefined || at === 'default') {
    // Someone with one private registry means that, since the public one has no login.
    const [only, ...others] = new Set(scopes.values());
    return (primary.setIn === 'built-in' && only && others.length === 0 && alternates.get(only)) || primary;
  }
  if (at.includes('://')) {
    const address = parseAddress(at, { label: 'the command', base: context.cwd });
    // A hint gives only the origin, while the registry may be in a folder of it.
    const below = [primary, ...alternates.values()].find((each) =>
      `${each.address.text}/`.startsWith(`${address.text}/`),
    );
    return { address: { ...address, ...below?.address }, setIn: 'flag' };
  }
  const alternate = alternates.get(scopes.get(at) ?? at);
  if (alternate) return alternate;
  // It is not repeated, since `cargo login` takes the token in this place.
  const hint = didYouMean(
    at,
    alternates.keys(),
    "give an alternate's name or a URL; the token is asked for, or read from stdin",
  );
  throw new ProblemError({ code: 'M057_CONFIG_E003', message: 'no registry has that name', hint });
}
