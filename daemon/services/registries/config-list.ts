import type { ResultOf } from '../../../protocol/method';
import type { listRegistriesMethod, RegistryListing } from '../../../protocol/registries/config';
import { readCredentials } from '../../io/platform/http/credentials';
import { configFile } from '../../io/platform/user-config';
import type { Address } from '../../io/registry/address';
import { type Endpoint, readRegistrySettings } from '../../io/registry/settings';
import type { Context } from '../../project/context';
import { settingSources } from '../../project/registry-access';

/** The settings in force here: the default registry, its mirrors in the order tried, then the other registries. */
export function listRegistries(context: Context): ResultOf<typeof listRegistriesMethod> {
  const { primary, mirrors, alternates, scopes } = readRegistrySettings(settingSources(context));
  const stored = readCredentials(configFile(context.env, context.cwd, 'auth.toml'));

  const credentialsFor = (address: Address): RegistryListing['credentials'] => {
    if (address.kind === 'folder') return [];
    const { token, password, cert } = stored.get(new URL(address.text).origin) ?? {};
    const kinds = [(address.authorization ?? password) && 'password', token && 'token', cert && 'certificate'] as const;
    return kinds.filter((kind) => kind !== undefined && kind !== '');
  };
  const listing = (role: RegistryListing['role'], endpoint: Endpoint): RegistryListing => ({
    name: endpoint.name,
    role,
    url: endpoint.address.text,
    blobs: endpoint.blobs?.text,
    priority: endpoint.priority,
    scopes: [...scopes].filter(([, owner]) => owner === endpoint.name).map(([scope]) => scope),
    setIn: endpoint.setIn,
    credentials: credentialsFor(endpoint.address),
  });
  const others = [...alternates.values()].filter((alternate) => !mirrors.includes(alternate));
  return {
    registries: [
      listing('default', primary),
      ...mirrors.map((mirror) => listing('mirror', mirror)),
      ...others.flatMap((other) => [
        listing('registry', other),
        ...(other.mirrors ?? []).map((mirror) => ({ ...listing('mirror', mirror), mirrorOf: other.name })),
      ]),
    ],
  };
}
