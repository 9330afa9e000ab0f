import { nearest } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import { accepts } from '../../core/lockfile/consent';
import { type LockedPackage, registryOf, sourceOfRegistry } from '../../core/lockfile/lock';
import { LockedSources } from '../../core/lockfile/source-changes';
import { isTable } from '../../core/manifest/field';
import type { Manifest } from '../../core/manifest/manifest';
import type { Dependency } from '../../core/model/dependency';
import { isPackageName, isScope, type PackageName, scopeOf } from '../../core/model/name';
import { type RegistryName, registryFor } from '../../core/model/registry-name';
import { declaredIn, type RegistrySettings, type SettingSources } from './settings';

/**
 * Which names are not the default registry's business, as the settings, the manifests and the lock tell. Asking it for
 * one would give the name away, and a public namesake might answer.
 */
export class PrivateNames {
  #locked: LockedSources | undefined;
  readonly #routedByLock = new Map<string, LockedPackage | undefined>();
  #unrouted: readonly string[] | undefined;

  constructor(
    private readonly settings: RegistrySettings,
    private readonly sources: SettingSources,
  ) {}

  /** Where a name belongs that comes with no word on its registry, as on a command line. */
  registryOf(name: PackageName): RegistryName {
    return this.settings.scopes.get(scopeOf(name) ?? '') ?? this.#alternateOf(name) ?? 'default';
  }

  /** Where to search for a text: in the registry of a private name or scope that it mentions. */
  registryToSearch(text: string): RegistryName {
    for (const word of text.toLowerCase().split(/\s+/)) {
      const [scope = ''] = word.split('/');
      const owner = isScope(scope) ? this.#ownerOf(scope) : undefined;
      const registry = owner ?? (isPackageName(word) ? this.#alternateOf(word) : undefined);
      if (registry) return registry;
    }
    return 'default';
  }

  /** Whether half-typed text spells most of a private name or scope. */
  isRevealedBy(text: string): boolean {
    const { locks = [], members = [] } = this.sources;
    const locked = locks.flatMap(({ packages }) => packages).filter(({ source }) => source !== 'registry');
    const declared = declaredIn(this.sources).filter((dependency) => !isPublic(dependency));
    const names = [...members, ...[...locked, ...declared].map(({ name }) => name)];
    const scopes = [...this.settings.scopes.keys(), ...this.#unroutedScopes()];
    return [...names, ...scopes].some((secret) => secret.startsWith(text) && text.length * 2 > secret.length);
  }

  /** Throws if `name` is in a scope that somebody meant for another registry than the one that this machine would ask. */
  checkRoute(registry: RegistryName, name: PackageName): void {
    const scope = scopeOf(name);
    if (scope === undefined) return;
    if (registry === 'default' && this.#unroutedScopes().includes(scope)) throw unroutedScope(name, scope);

    const source = sourceOfRegistry(registry);
    const witness = this.#lockedByScope(scope);
    if (!witness || witness.source === source || this.#lock.isDeclaredFrom(name, source)) return;
    if (this.#lock.named(name).some((locked) => locked.source === source)) return;
    if (accepts(this.sources.acceptSources, name)) return;
    throw scopeNotConfigured(name, scope, registryOf(witness) ?? 'default');
  }

  get #lock(): LockedSources {
    this.#locked ??= lockedSourcesOf(this.sources);
    return this.#locked;
  }

  #alternateOf(name: PackageName): RegistryName | undefined {
    const written = declaredIn(this.sources).flatMap((dependency) =>
      dependency.name === name && dependency.origin.kind === 'registry' ? (dependency.origin.registry ?? []) : [],
    );
    const [registry] = [...written, ...this.#lock.named(name).flatMap((locked) => registryOf(locked) ?? [])];
    return registry === 'default' ? undefined : registry;
  }

  #ownerOf(scope: string): RegistryName | undefined {
    if (this.#unroutedScopes().includes(scope)) throw unroutedScope(scope, scope);
    const witness = this.#lockedByScope(scope);
    return this.settings.scopes.get(scope) ?? (witness && registryOf(witness));
  }

  #lockedByScope(scope: string): LockedPackage | undefined {
    if (!this.#routedByLock.has(scope)) this.#routedByLock.set(scope, this.#lock.routedByScope(scope));
    return this.#routedByLock.get(scope);
  }

  /** The scopes that the manifest mentions to no effect, as under a misspelt key. In user config that is an error. */
  #unroutedScopes(): readonly string[] {
    const { manifest } = this.sources;
    this.#unrouted ??= scopesMentionedIn(manifest?.valueAt(['registry'])).filter(
      (scope) => !this.settings.scopes.has(scope),
    );
    return this.#unrouted;
  }
}

/** The owner of a name's scope, else the default registry, unless the name is known to belong elsewhere. */
export function checkedRegistryFor(settings: RegistrySettings, name: PackageName): RegistryName {
  const registry = registryFor(settings, name);
  new PrivateNames(settings, settings.sources).checkRoute(registry, name);
  return registry;
}

export function lockedSourcesOf(sources: SettingSources): LockedSources {
  return new LockedSources(sources.locks ?? [], {
    dependencies: declaredIn(sources),
    scopes: scopesDeclaredIn(sources.manifest),
  });
}

/** Every scope in a table of registry settings, whatever key it stands under. */
export function scopesMentionedIn(value: unknown, key = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((element) => scopesMentionedIn(element, key));
  if (isTable(value)) {
    return Object.entries(value).flatMap(([name, inner]) => [
      ...scopesMentionedIn(name),
      ...scopesMentionedIn(inner, name),
    ]);
  }
  if (typeof value !== 'string') return [];
  const scope = value.replace(/\/\*?$/, '');
  return [nearest(key, ['scopes']) && !scope.startsWith('@') ? `@${scope}` : scope].filter(isScope);
}

/** How to tell this machine where a scope belongs. */
export function commandToRoute(scope: string, registry: string): string {
  return `\`mochi pkg config registry alternate add ${registry} <URL> --scope ${scope}\``;
}

function scopesDeclaredIn(manifest: Manifest | undefined): Map<string, RegistryName> {
  const alternates = manifest?.registry.alternates ?? [];
  return new Map(alternates.flatMap(({ name, scopes }) => scopes.map((scope) => [scope, name] as const)));
}

function isPublic({ origin }: Dependency): boolean {
  return origin.kind === 'registry' && (origin.registry ?? 'default') === 'default';
}

function unroutedScope(subject: string, scope: string): ProblemError {
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: `the default registry is not asked for \`${subject}\`: \`[registry]\` in the manifest mentions \`${scope}\`, but no registry owns that scope`,
    hint: `write \`scopes = ["${scope}"]\` in the table of the alternate that has it`,
  });
}

function scopeNotConfigured(name: PackageName, scope: string, registry: RegistryName): ProblemError {
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: `the lock takes \`${scope}\` from the registry \`${registry}\`, and this machine would look for \`${name}\` elsewhere`,
    hint: `run ${commandToRoute(scope, registry)}; if the package has really moved, run \`mochi pkg lock --accept-sources=${name}\``,
  });
}
