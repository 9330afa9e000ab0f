import { idOf, type LockedPackage } from '../../lockfile/lock';
import { getOrAdd, groupBy } from '../../model/collections';
import type { PackageName } from '../../model/name';
import { type Range, rangeOf } from '../../model/range';
import { usualRangeFor } from '../../model/range-text';
import { type Version, withoutBuild } from '../../model/version';
import type { Resolution } from '../read-solution';
import type { Entry } from './suspects';

/** Someone who pinned with `=` or `~` wants to go on doing so. */
export function rangeLike(old: Range, version: Version): Range {
  const [sign] = /^[=~](?!.*[,<>])/.exec(old.text) ?? [];
  return sign && !version.isPrerelease ? rangeOf(sign + withoutBuild(version)) : usualRangeFor(version);
}

/** The version that answers an entry, or without one an override. */
export function chosenFor(
  { name, entry }: { readonly name: PackageName; readonly entry?: Entry },
  resolution: Resolution,
): Version | undefined {
  const versions = versionsIn(resolution, name);
  if (!entry) return versions.at(-1)?.version;
  const { kind, condition } = entry.dependency;
  const ids: string[] = versions.map(idOf);
  const [member] = versionsIn(resolution, entry.member);
  const edges = member?.dependencies.filter((edge) => edge.kind === kind && ids.includes(edge.id)) ?? [];
  // A general entry applies to the widest edge, and one under a target to the edge that names it.
  const edge =
    edges.find(({ only }) => condition && only.includes(condition)) ??
    edges.toSorted((a, b) => b.only.length - a.only.length)[0];
  return edge && versions[ids.indexOf(edge.id)]?.version;
}

const versionsByName = new WeakMap<readonly LockedPackage[], Map<PackageName, LockedPackage[]>>();

/** From the lowest up. */
export function versionsIn({ packages }: Pick<Resolution, 'packages'>, name: PackageName): readonly LockedPackage[] {
  return getOrAdd(versionsByName, packages, () => groupBy(packages, (locked) => locked.name)).get(name) ?? [];
}
