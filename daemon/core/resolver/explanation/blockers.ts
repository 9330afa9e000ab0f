import { idOf, type LockedPackage } from '../../lockfile/lock';
import { rangeOf, rangesOverlap, withinBounds } from '../../model/range';
import type { Release } from '../../model/release';
import type { Package } from '../facts';
import { forksFor } from '../forks';
import { Policy } from '../policy';
import type { Resolution } from '../read-solution';
import { ReleaseTable } from '../release-table';
import type { Request } from '../request';
import { FactDescriber, nameOfMember } from './describe-fact';
import { formatWrittenRange } from './describe-versions';

/** A solution, and the request that it answers. */
export interface SolvedRequest extends Resolution {
  readonly request: Request;
}

/**
 * What in a solution directly rules out putting another release in a package's place: the ranges of its dependents,
 * the settings, and that release's own needs. What the user can change comes first. It takes no solve, so a cause
 * further down is not found this way.
 */
export function blockersOf(resolved: SolvedRequest, chosen: LockedPackage, release: Release): string[] {
  const found = [...rangesAgainst(resolved, chosen, release), ...unmetNeeds(resolved, chosen, release)];
  const worded = (isOwn: boolean): string[] =>
    found.filter((blocker) => blocker.isOwn === isOwn).map(({ words }) => words);
  return [...worded(true), ...whyUnavailable(resolved, chosen, release), ...worded(false)];
}

/** `old` is the release that was locked before, if the registry still has it. */
export function reasonForMove(resolved: SolvedRequest, chosen: LockedPackage, old: Release | undefined): string {
  if (!old) return 'the registry no longer has the old version';
  return blockersOf(resolved, chosen, old)[0] ?? `${old.version.text} no longer fits with the other packages`;
}

interface Blocker {
  readonly words: string;
  /** It stands in one of the workspace's manifests. */
  readonly isOwn: boolean;
}

function rangesAgainst(
  { request, packages, details }: SolvedRequest,
  chosen: LockedPackage,
  { version }: Release,
): Blocker[] {
  const override = request.overrides.find(({ name }) => name === chosen.name);
  if (override) {
    const words = `your override holds ${chosen.name} to ${formatWrittenRange(override.range)}`;
    return withinBounds(override.range, version) ? [] : [{ words, isOwn: true }];
  }
  const id = idOf(chosen);
  return packages.flatMap((parent) => {
    const text = details.get(idOf(parent))?.ranges.get(id);
    if (text === undefined || parent === chosen || withinBounds(rangeOf(text), version)) return [];
    const isOwn = parent.source === 'workspace';
    const who = isOwn ? nameOfMember(request, parent.name) : `${parent.name} ${parent.version.text}`;
    return { words: `${who} depends on ${chosen.name} ${formatWrittenRange(rangeOf(text))}`, isOwn };
  });
}

function whyUnavailable({ request }: SolvedRequest, { name, source }: LockedPackage, release: Release): string[] {
  const subject: Package = { name, source, table: ReleaseTable.of([release]) };
  const words = new FactDescriber(request);
  const exclusions = new Policy(request).exclusions(
    subject,
    forksFor(request, []).flatMap(({ bounds }) => bounds),
  );
  const pins = request.members
    .flatMap((member) => member.release.dependencies)
    .filter((dependency) => dependency.name === name);
  const ungranted = release.capabilities.filter((capability) =>
    pins.some(({ capabilities }) => capabilities?.includes(capability) === false),
  );
  return [
    ...exclusions.map(({ values, reason }) => words.unfit({ package: subject, values }, reason)),
    ...ungranted.map(
      (capability) =>
        `${name} ${release.version.text} requires the capability ${capability}, which you do not grant it`,
    ),
  ];
}

function unmetNeeds({ request, packages }: SolvedRequest, chosen: LockedPackage, release: Release): Blocker[] {
  return release.dependencies.flatMap(({ name, range, optional, condition, only }) => {
    const isFree =
      optional ||
      condition ||
      only ||
      request.multiVersion.includes(name) ||
      request.overrides.some((override) => override.name === name);
    const present = packages.filter((locked) => locked.name === name && locked !== chosen);
    if (isFree || present.length === 0 || present.some(({ version }) => withinBounds(range, version))) return [];
    const need = `${chosen.name} ${release.version.text} depends on ${name} ${formatWrittenRange(range)}`;
    for (const member of request.members) {
      const own = member.release.dependencies.find(
        (other) => other.name === name && !rangesOverlap(other.range, range),
      );
      if (own)
        return {
          words: `${need}, but ${nameOfMember(request, member.name)} on ${formatWrittenRange(own.range)}`,
          isOwn: true,
        };
    }
    return { words: `${need}, not ${present[0]?.version.text}`, isOwn: false };
  });
}
