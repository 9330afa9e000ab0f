// A locked name keeps its source. A lock says where each package came from but not why, so this file works out from the
// lock's edges whether only an edit of the user's own manifests can explain a change.

import { getOrAdd, groupBy } from '../model/collections';
import type { Dependency } from '../model/dependency';
import { repositoryKey } from '../model/git-repository';
import { type PackageName, scopeOf } from '../model/name';
import type { RegistryName } from '../model/registry-name';
import type { Replacement } from './consent';
import { dependentsOf } from './graph';
import { gitUrlOf, idOf, type Lock, type LockedPackage, registryOf, type Source, sourceOfRegistry } from './lock';

/** What the user's own manifests say of sources. User config is left out, since it differs between machines. */
export interface Declared {
  /** The overrides, and the dependencies of members and path packages. */
  readonly dependencies: readonly Dependency[];
  /** Those of the root manifest. */
  readonly scopes: ReadonlyMap<string, RegistryName>;
}

/** The sources in the old lock, or in both sides of a merge conflict. */
export class LockedSources {
  readonly #locked: Map<PackageName, LockedPackage[]>;
  readonly #declared: Map<PackageName, Dependency[]>;
  #byScope: Map<string | undefined, LockedPackage[]> | undefined;
  #parents: Map<LockedPackage, LockedPackage[]> | undefined;

  constructor(
    private readonly locks: readonly Lock[],
    private readonly declared: Declared,
  ) {
    this.#locked = groupBy(
      locks.flatMap(({ packages }) => packages),
      ({ name }) => name,
    );
    this.#declared = groupBy(declared.dependencies, ({ name }) => name);
  }

  named(name: PackageName): readonly LockedPackage[] {
    return this.#locked.get(name) ?? [];
  }

  /** The packages of a new lock that would take the place of a namesake, though nobody asked for that. */
  unaskedChangesIn({ packages, manifestHash }: Lock): Replacement[] {
    const isEdited = this.locks.some((lock) => lock.manifestHash !== manifestHash);
    const changes = packages.flatMap((replacement) => {
      const { name, source } = replacement;
      if (!this.#differs(name, source)) return [];
      const old = isEdited ? this.replacedBy(name, source) : this.named(name)[0];
      return old ? [{ old, replacement }] : [];
    });
    if (changes.length === 0) return [];
    // A package that the user has moved brings its own dependencies along.
    const unasked = new Map(changes.map((change) => [change.old.name, change]));
    const moved = new Set(packages.filter(({ name, source }) => this.#differs(name, source)).map(({ name }) => name));
    const wasMovedByUser = ({ name }: LockedPackage): boolean => moved.has(name) && !unasked.has(name);
    for (let before = 0; before !== unasked.size; ) {
      before = unasked.size;
      for (const [name, { old }] of unasked) {
        if (!mayBeRoutedByScope(old) && this.#parentsOf(old).every(wasMovedByUser)) unasked.delete(name);
      }
    }
    return [...unasked.values()];
  }

  /** The locked package that taking `name` from `source` would replace, unless the user's manifests ask for that. */
  replacedBy(name: PackageName, source: Source): LockedPackage | undefined {
    if (!this.#differs(name, source) || this.isDeclaredFrom(name, source)) return undefined;
    return this.named(name).find((old) => this.#parentsOf(old).length > 0 && !this.#wasDeclared(old));
  }

  /** Whether a key in the user's manifests, and no default, leads `name` to `source`. */
  isDeclaredFrom(name: PackageName, source: Source): boolean {
    if (source === 'workspace' || source === 'path') return true;
    const registry = registryOf({ source });
    if (registry !== undefined && this.declared.scopes.get(scopeOf(name) ?? '') === registry) return true;
    return (this.#declared.get(name) ?? []).some(({ origin }) =>
      registry === undefined ? origin.kind === 'git' : origin.kind === 'registry' && origin.registry === registry,
    );
  }

  /** A package in `scope` that only `scopes`, on the machine that locked it, can have taken from an alternate. */
  routedByScope(scope: string): LockedPackage | undefined {
    this.#byScope ??= groupBy([...this.#locked.values()].flat(), ({ name }) => scopeOf(name));
    const inScope = this.#byScope.get(scope) ?? [];
    if (inScope.some(({ source }) => source === sourceOfRegistry('default'))) return undefined;
    return inScope.find(
      (locked) =>
        mayBeRoutedByScope(locked) &&
        !this.isDeclaredFrom(locked.name, locked.source) &&
        this.#parentsOf(locked).some(({ source }) => source !== locked.source),
    );
  }

  #differs(name: PackageName, source: Source): boolean {
    return this.#locked.get(name)?.every((old) => sourceKey(old.source) !== sourceKey(source)) ?? false;
  }

  /** Whether only a key in the user's manifests can have led to this source, so that taking the key away was an edit. */
  #wasDeclared(old: LockedPackage): boolean {
    if (old.source === 'path') return true;
    // A member's folder may just be missing here, and the default registry needs no key.
    if (old.source === 'workspace' || old.source === 'registry' || mayBeRoutedByScope(old)) return false;
    // What a git package said is not on record. A registry package reaches no third source, short of an override.
    return this.#parentsOf(old).some((parent) => gitUrlOf(parent) === undefined && parent.source !== old.source);
  }

  #parentsOf(locked: LockedPackage): readonly LockedPackage[] {
    this.#parents ??= parentsIn(this.locks);
    return this.#parents.get(locked) ?? [];
  }
}

function sourceKey(source: Source): string {
  const url = gitUrlOf({ source });
  return url === undefined ? source : `git:${repositoryKey(url)}`;
}

export function mayBeRoutedByScope({ name, source }: LockedPackage): boolean {
  return scopeOf(name) !== undefined && source.startsWith('registry:');
}

function parentsIn(locks: readonly Lock[]): Map<LockedPackage, LockedPackage[]> {
  const parents = new Map<LockedPackage, LockedPackage[]>();
  for (const { packages } of locks) {
    const dependents = dependentsOf(packages);
    for (const locked of packages) {
      for (const { parent } of dependents.get(idOf(locked)) ?? []) getOrAdd(parents, locked, () => []).push(parent);
    }
  }
  return parents;
}
