import { type Edge, idOf, type LockedPackage, versionsIn } from '../../lockfile/lock';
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
  const edges = member ? ids.flatMap((id) => edgesOf(member).get(id) ?? []).filter((edge) => edge.kind === kind) : [];
  // A general entry applies to the widest edge, and one under a target to the edge that names it.
  const edge =
    edges.find(({ only }) => condition && only.includes(condition)) ??
    edges.toSorted((a, b) => b.only.length - a.only.length)[0];
  return edge && versions[ids.indexOf(edge.id)]?.version;
}

const edgesByTarget = new WeakMap<LockedPackage, Map<string, Edge[]>>();

function edgesOf(member: LockedPackage): Map<string, Edge[]> {
  return getOrAdd(edgesByTarget, member, () => groupBy(member.dependencies, ({ id }): string => id));
}
