import { compareText, groupBy, sortedUnique } from '../model/collections';
import type { PackageName } from '../model/name';
import { caretClass } from '../model/version';
import { capabilitiesUnder } from './consent';
import { idOf, type Lock, type LockedPackage, packagesById, versionsIn } from './lock';
import { selectPackages, wholeLock } from './select';
import { formatEdge } from './write';

/** A package that came, went or moved. At least one side is there. */
export interface VersionChange {
  readonly name: PackageName;
  readonly from?: LockedPackage;
  readonly to?: LockedPackage;
}

/** By name. The workspace's own packages are left out. */
export function changesBetween(before: readonly LockedPackage[], after: readonly LockedPackage[]): VersionChange[] {
  if (before.length === 0)
    return after.filter(({ source }) => source !== 'workspace').map((to) => ({ name: to.name, to }));
  const byName = (side: readonly LockedPackage[]): Map<PackageName, LockedPackage[]> =>
    groupBy(
      side.filter(({ source }) => source !== 'workspace'),
      ({ name }) => name,
    );
  const [old, next] = [byName(before), byName(after)];
  const moves: VersionChange[] = [];
  for (const name of new Set([...old.keys(), ...next.keys()])) {
    const gone = onlyIn(old.get(name), next.get(name));
    const come = onlyIn(next.get(name), old.get(name));
    if (gone.length + come.length > 0) moves.push(...pairUp(name, gone, come));
  }
  return moves.sort((a, b) => compareText(a.name, b.name));
}

/** Of the versions of one name, each once: both sides of a merge conflict may have it. */
function onlyIn(side: readonly LockedPackage[] = [], other: readonly LockedPackage[] = []): LockedPackage[] {
  return side.filter((locked) => {
    const isSame = ({ version, source, gitRev }: LockedPackage): boolean =>
      version.text === locked.version.text && source === locked.source && gitRev === locked.gitRev;
    return side.find(isSame) === locked && !other.some(isSame);
  });
}

/** A way in which a lock is wrong, in words, with the package that it is about. */
export interface Drift {
  readonly message: string;
  readonly locked?: LockedPackage;
}

/** What is wrong with a lock by itself, with no manifest or index at hand. */
export function inconsistencies(lock: Lock): Drift[] {
  const byId = packagesById(lock);
  const used = selectPackages(lock, wholeLock);
  const drifts = lock.packages.flatMap((locked) => {
    const missing = locked.dependencies.filter(({ id }) => !byId.has(id));
    const messages = missing.map(({ id }) => `\`${idOf(locked)}\` depends on \`${id}\`, which is missing`);
    if (byId.get(idOf(locked)) !== locked) messages.push(`\`${idOf(locked)}\` is there twice`);
    else if (!used.has(idOf(locked))) messages.push(`nothing depends on \`${idOf(locked)}\``);
    return messages.map((message): Drift => ({ message, locked }));
  });
  for (const [name, required] of capabilitiesUnder(lock.packages)) {
    const unseen = required.filter((capability) => !lock.capabilitiesSeen.get(name)?.includes(capability));
    const [locked] = versionsIn(lock, name);
    if (unseen.length > 0)
      drifts.push({ message: `\`[capabilities-seen]\` lacks \`${unseen.join('`, `')}\` for \`${name}\``, locked });
  }
  return drifts;
}

/** How a lock differs in meaning from the one that resolving gives. Layout, order and the compiler do not count. */
export function driftOf(lock: Lock, resolved: Lock): Drift[] {
  const byId = packagesById(resolved);
  const moves = changesBetween(lock.packages, resolved.packages);
  const differing = lock.packages.flatMap((locked) => {
    const right = byId.get(idOf(locked));
    const aspects = right ? differingAspects(locked, right, moves.length > 0) : [];
    return aspects.map((aspect) => ({ message: `\`${idOf(locked)}\` ${aspect}`, locked }));
  });
  const drifts = [...moves.map(describeMove), ...differing];
  if (`${lock.targets} ${lock.manifest}` !== `${resolved.targets} ${resolved.manifest}`) {
    drifts.push({ message: 'its `targets` or `manifest` differ from the workspace' });
  }
  const absentMembers = resolved.packages.filter(
    (locked) => locked.source === 'workspace' && !packagesById(lock).has(idOf(locked)),
  );
  drifts.push(...absentMembers.map((member) => ({ message: `the member \`${idOf(member)}\` is missing` })));
  return drifts.length > 0 ? drifts : inconsistencies(lock);
}

function describeMove({ name, from, to }: VersionChange): Drift {
  if (!from) return { message: `\`${name}\` ${to?.version.text} is missing` };
  if (!to) return { message: `nothing needs \`${idOf(from)}\``, locked: from };
  const target = to.version.text === from.version.text ? `from ${to.source}` : to.version.text;
  return { message: `\`${idOf(from)}\` does not fit, and would become ${target}`, locked: from };
}

/** A moved package changes the edges into it, which would only say the same again. */
function differingAspects(locked: LockedPackage, right: LockedPackage, ignoresEdges: boolean): string[] {
  const edges = ({ dependencies }: LockedPackage): string => dependencies.map(formatEdge).sort().join();
  const origin = locked.digests ? 'the index' : 'its manifest';
  const hasOtherHashes =
    locked.digests?.blake3 !== right.digests?.blake3 || locked.digests?.sha256 !== right.digests?.sha256;
  return [
    hasOtherHashes && `has other hashes than ${origin}`,
    `${sortedUnique(locked.capabilities)}` !== `${right.capabilities}` && `has other capabilities than ${origin}`,
    locked.signer !== right.signer && `has another signer than ${origin}`,
    (locked.path !== right.path || locked.gitRef !== right.gitRef) && 'has another path or git ref',
    !ignoresEdges && edges(locked) !== edges(right) && `has other dependencies than ${origin}`,
  ].filter((difference) => difference !== false);
}

/** Where a name has several versions, those of one caret class belong together, and the rest pair up in order. */
function pairUp(name: PackageName, gone: LockedPackage[], come: LockedPackage[]): VersionChange[] {
  const unpaired = [...come];
  const take = (index: number): LockedPackage | undefined => (index < 0 ? undefined : unpaired.splice(index, 1)[0]);
  const sameClass = gone.map((from) =>
    take(unpaired.findIndex((to) => caretClass(to.version) === caretClass(from.version))),
  );
  const moved = gone.map((from, index) => ({ name, from, to: sameClass[index] ?? take(0) }));
  return [...moved, ...unpaired.map((to) => ({ name, to }))];
}
