import { type Capability, capabilities } from '../model/capability';
import { getOrAdd, groupBy } from '../model/collections';
import { type PackageName, splitSpecifier } from '../model/name';
import { dependentsOf, withAncestors, withDescendants } from './graph';
import { idOf, type Lock, type LockedPackage } from './lock';
import { membersOf } from './select';

/** What `[capabilities-seen]` holds: for each package but the members, what it and all below it require. */
export function capabilitiesUnder(packages: readonly LockedPackage[]): Map<string, Capability[]> {
  const under = new Map<string, Capability[]>();
  if (packages.every((locked) => locked.capabilities.length === 0)) return under;
  const dependents = dependentsOf(packages);
  for (const capability of capabilities) {
    const requiring = packages.filter(
      (locked) => locked.source !== 'workspace' && locked.capabilities.includes(capability),
    );
    for (const { name, source } of withAncestors(requiring, dependents)) {
      if (source === 'workspace') continue;
      const held = getOrAdd(under, name, () => []);
      if (!held.includes(capability)) held.push(capability);
    }
  }
  return under;
}

/** A package that requires a capability which was not accepted for it, or for a package above it. */
export interface CapabilityGain {
  readonly origin: LockedPackage;
  readonly capability: Capability;
  /** The packages that stay in the lock and gain it. None means that it came with something the user added. */
  readonly gainers: readonly PackageName[];
}

/** `before` is the old lock, or both sides of a merge conflict, or nothing. */
export function capabilityGains(before: readonly Lock[], after: Lock): CapabilityGain[] {
  const requiring = after.packages.filter(
    ({ source, capabilities }) => source !== 'workspace' && capabilities.length > 0,
  );
  if (requiring.length === 0) return [];
  const known = new Set(before.flatMap(({ packages }) => packages.map(({ name }) => name)));
  const wasDirect = new Set(before.flatMap(directNames));
  const justAdded = new Set(directNames(after).filter((name) => !wasDirect.has(name)));
  const dependents = dependentsOf(after.packages);

  const outsiders = after.packages.filter(({ source }) => source !== 'workspace');

  // Downwards from the packages that have not seen a capability: a walk up from each origin would cross the graph each time.
  const gainsOf = (capability: Capability): ((origin: LockedPackage) => CapabilityGain[]) => {
    const unseen = outsiders.filter(
      ({ name }) => !before.some((lock) => lock.capabilitiesSeen.get(name)?.includes(capability)),
    );
    const gainers = new Set(unseen.filter(({ name }) => known.has(name) && !justAdded.has(name)));
    const [belowUnseen, belowGainers] = [withDescendants(unseen, after), withDescendants([...gainers], after)];
    return (origin) => {
      const above = belowGainers.has(origin) ? [...withAncestors([origin], dependents)] : [];
      const names = above.filter((locked) => gainers.has(locked)).map(({ name }) => name);
      return belowUnseen.has(origin) ? [{ origin, capability, gainers: names }] : [];
    };
  };
  const finders = new Map<Capability, ReturnType<typeof gainsOf>>();
  return requiring.flatMap((origin) =>
    origin.capabilities.flatMap((capability) => getOrAdd(finders, capability, () => gainsOf(capability))(origin)),
  );
}

/** Whether an `--accept-` flag, which is given for all packages or for some, covers this one. */
export function accepts(accepted: boolean | readonly string[] | undefined, name: string): boolean {
  return typeof accepted === 'object' ? accepted.includes(name) : accepted === true;
}

export interface Replacement {
  readonly old: LockedPackage;
  readonly replacement: LockedPackage;
}

/** Packages that were signed, and would now be unsigned or signed by someone else. */
export function changedSigners(before: readonly Lock[], after: Lock): Replacement[] {
  return replacements(before, after, (replacement, olds) => {
    if (!replacement.digests) return undefined;
    const same = olds.filter((old) => idOf(old) === idOf(replacement));
    const signed = (same.length > 0 ? same : olds).filter(({ signer }) => signer !== undefined);
    return signed.some(({ signer }) => signer === replacement.signer) ? undefined : signed[0];
  });
}

/** Versions that were locked, and would now have other bytes. */
export function changedHashes(before: readonly Lock[], after: Lock): Replacement[] {
  return replacements(before, after, ({ version, digests }, olds) =>
    olds.find(
      (old) =>
        old.version.text === version.text &&
        old.digests &&
        digests &&
        (old.digests.blake3 !== digests.blake3 || old.digests.sha256 !== digests.sha256),
    ),
  );
}

function replacements(
  before: readonly Lock[],
  after: Lock,
  findOld: (replacement: LockedPackage, olds: readonly LockedPackage[]) => LockedPackage | undefined,
): Replacement[] {
  if (before.length === 0) return [];
  const oldsByName = groupBy(
    before.flatMap(({ packages }) => packages),
    ({ name }) => name,
  );
  return after.packages.flatMap((replacement) => {
    const old = findOld(replacement, oldsByName.get(replacement.name) ?? []);
    return old ? [{ old, replacement }] : [];
  });
}

function directNames(lock: Lock): string[] {
  return membersOf(lock).flatMap(({ dependencies }) => dependencies.map(({ id }) => splitSpecifier(id).name));
}
