import { dirname } from 'node:path';
import type { Environment } from '../../../protocol/environment';
import { didYouMean } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import { type Lock, registryOf } from '../../core/lockfile/lock';
import type { AlternateRegistry, KeyPath, Manifest } from '../../core/manifest/manifest';
import type { Dependency } from '../../core/model/dependency';
import type { PackageName } from '../../core/model/name';
import type { AbsolutePath } from '../../core/model/path';
import type { RegistryName } from '../../core/model/registry-name';
import { configFile } from '../platform/user-config';
import { type Address, parseAddress, type Setting } from './address';
import { readRegistriesFile } from './registries-file';

const defaultRegistryUrl = 'https://index.mochi.dev';

export interface SettingSources {
  readonly cwd: AbsolutePath;
  readonly env: Environment;
  readonly registryFlag?: string;
  /** The workspace's root manifest. */
  readonly manifest?: Manifest;
  /** Those of the other members and path packages. An alternate that one of them names is no mirror. */
  readonly dependencies?: readonly Dependency[];
  readonly members?: readonly PackageName[];
  /** The project's lock, or both sides of a merge conflict. */
  readonly locks?: readonly Lock[];
  /** The locked packages that may now come from another source. */
  readonly acceptSources?: boolean | readonly string[];
}

export interface RegistrySettings {
  /** What they were read from. */
  readonly sources: SettingSources;
  readonly primary: Endpoint;
  /** Of the default registry, in the order in which they stand in for it. */
  readonly mirrors: readonly Endpoint[];
  /** Mirror or not, by name. */
  readonly alternates: ReadonlyMap<string, Endpoint>;
  readonly scopes: ReadonlyMap<string, RegistryName>;
}

export interface Endpoint {
  /** `default`, `fallback`, or an alternate's name. */
  readonly name: string;
  readonly address: Address;
  readonly blobs?: Address;
  /** Among mirrors, the lowest goes first. */
  readonly priority?: number;
  /** Of an alternate. */
  readonly mirrors?: readonly Endpoint[];
  readonly setIn: 'flag' | 'environment' | 'manifest' | 'user-config' | 'built-in';
}

const usualPriority = 100;

/** Strongest first: flag, environment, manifest, user config, default. */
export function readRegistrySettings(sources: SettingSources): RegistrySettings {
  const { cwd, env, registryFlag, manifest } = sources;
  const userFile = configFile(env, cwd, 'registries.toml');
  const user = readRegistriesFile(userFile);
  const inUserConfig: Setting = { label: `\`${userFile}\``, base: dirname(userFile) };
  const inManifest = (...key: KeyPath): Setting => ({
    label: 'the manifest',
    base: manifest ? dirname(manifest.file.path) : cwd,
    place: manifest && (() => manifest.placeOf(['registry', ...key])),
  });
  const own = manifest?.registry ?? { alternates: [] };

  const primary = (): Endpoint => {
    const from = (url: string, setIn: Endpoint['setIn'], setting: Setting, blobs?: string): Endpoint =>
      endpointOf({ name: 'default', url, blobs }, setIn, setting);
    if (registryFlag !== undefined) return from(registryFlag, 'flag', { label: '`--registry`', base: cwd });
    if (env.MOCHI_REGISTRY) return from(env.MOCHI_REGISTRY, 'environment', { label: '`MOCHI_REGISTRY`', base: cwd });
    if (own.default !== undefined) return from(own.default, 'manifest', inManifest('default'));
    if (user.default) return from(user.default.url, 'user-config', inUserConfig, user.default.blobs);
    return from(defaultRegistryUrl, 'built-in', inUserConfig);
  };

  const alternates = new Map<string, Endpoint>();
  const scopes = new Map<string, RegistryName>();
  const registries = own.alternates.length + user.alternate.length > 0 ? namedRegistries(sources) : new Set();
  const add = (alternate: AlternateRegistry, setIn: Endpoint['setIn'], setting: Setting): void => {
    if (!alternates.has(alternate.name)) alternates.set(alternate.name, endpointOf(alternate, setIn, setting));
    if (alternate.scopes.length > 0 || alternate.mirrors?.length) registries.add(alternate.name);
    for (const scope of alternate.scopes) if (!scopes.has(scope)) scopes.set(scope, alternate.name);
  };
  for (const [position, each] of own.alternates.entries()) add(each, 'manifest', inManifest('alternate', position));
  for (const each of user.alternate) if (!alternates.has(each.name)) add(each, 'user-config', inUserConfig);

  const mirrors = [...alternates.values()]
    .filter(({ name }) => !registries.has(name))
    .sort((a, b) => (a.priority ?? usualPriority) - (b.priority ?? usualPriority));
  if (own.fallback !== undefined) {
    mirrors.push(endpointOf({ name: 'fallback', url: own.fallback }, 'manifest', inManifest('fallback')));
  }
  return { sources, primary: primary(), mirrors, alternates, scopes };
}

/** The default one first. Mirrors are left out. */
export function registryNamesOf({ mirrors, alternates }: RegistrySettings): RegistryName[] {
  return ['default', ...[...alternates.values()].filter((each) => !mirrors.includes(each)).map(({ name }) => name)];
}

/** A registry's own endpoint, then its mirrors. */
export function endpointsOf(settings: RegistrySettings, registry: RegistryName): readonly [Endpoint, ...Endpoint[]] {
  const { primary, mirrors, alternates } = settings;
  if (registry === 'default')
    return [primary, ...mirrors.filter(({ address }) => address.text !== primary.address.text)];
  const alternate = alternates.get(registry);
  if (alternate) return [alternate, ...(alternate.mirrors ?? [])];
  const howToAdd = `add it with \`mochi pkg config registry alternate add ${registry} <URL>\`, or as a \`[[registry.alternate]]\``;
  throw new ProblemError({
    code: 'M057_CONFIG_E003',
    message: `no registry is named \`${registry}\``,
    hint: didYouMean(registry, alternates.keys(), howToAdd),
  });
}

/** Whether a dependency's manifest names a default registry that is neither the public one nor this project's. */
export function hasOtherDefaultRegistry({ file, registry }: Manifest, sources: SettingSources): boolean {
  if (registry.default === undefined || registry.default === sources.manifest?.registry.default) return false;
  const { text } = parseAddress(registry.default, { label: `\`${file.path}\``, base: dirname(file.path) });
  const isOurs = ({ address }: Endpoint): boolean => address.text === text;
  return text !== defaultRegistryUrl && !endpointsOf(readRegistrySettings(sources), 'default').some(isOurs);
}

/** Every dependency and override in the user's own manifests. */
export function declaredIn({ manifest, dependencies }: SettingSources): Dependency[] {
  return [
    ...(manifest?.workspace?.overrides ?? []),
    ...(dependencies ?? manifest?.package?.release.dependencies ?? []),
    ...(manifest?.workspace?.dependencies ?? []),
  ];
}

function endpointOf(
  { name, url, blobs, priority, mirrors: urls }: Omit<AlternateRegistry, 'scopes'>,
  setIn: Endpoint['setIn'],
  setting: Setting,
): Endpoint {
  const address = parseAddress(url, setting);
  const mirrors = urls?.map((each, position) =>
    endpointOf({ name: `${name}.${position + 1}`, url: each }, setIn, setting),
  );
  return {
    name,
    address,
    blobs: blobs === undefined ? undefined : parseAddress(blobs, setting),
    priority,
    mirrors,
    setIn,
  };
}

function namedRegistries(sources: SettingSources): Set<RegistryName> {
  const written = declaredIn(sources).map(({ origin }) => (origin.kind === 'registry' ? origin.registry : undefined));
  const locked = sources.locks?.flatMap(({ packages }) => packages.map(registryOf)) ?? [];
  return new Set([...written, ...locked].filter((name) => name !== undefined));
}
