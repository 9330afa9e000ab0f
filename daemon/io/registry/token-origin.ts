import { dirname } from 'node:path';
import { sortedUnique } from '../../core/model/collections';
import { configFile } from '../platform/user-config';
import { parseAddress } from './address';
import { readRegistriesFile } from './registries-file';
import type { SettingSources } from './settings';

/**
 * The one origin that `MOCHI_TOKEN` may be sent to: that of `--registry` or `MOCHI_REGISTRY`, else of the default registry
 * in user config, else of its only alternate. No manifest has a say, so a cloned project cannot steer the token.
 */
export function tokenOriginOf({ cwd, env, registryFlag }: Omit<SettingSources, 'manifest'>): string | undefined {
  const chosen = registryFlag ?? (env.MOCHI_REGISTRY || undefined);
  if (chosen !== undefined) return soleOrigin([chosen], cwd);
  const file = configFile(env, cwd, 'registries.toml');
  const { default: primary, alternate } = readRegistriesFile(file);
  // Beside an alternate that owns scopes, one that owns none is a mirror, and nobody publishes to those.
  const owners = alternate.filter(({ scopes }) => scopes.length > 0);
  const candidates = primary ? [primary] : owners.length > 0 ? owners : alternate;
  return soleOrigin(
    candidates.map(({ url }) => url),
    dirname(file),
  );
}

function soleOrigin(urls: readonly string[], base: string): string | undefined {
  const addresses = urls.map((url) => parseAddress(url, { label: 'the registry settings', base }));
  const origins = sortedUnique(addresses.flatMap(({ kind, text }) => (kind === 'http' ? new URL(text).origin : [])));
  return origins.length === 1 ? origins[0] : undefined;
}
