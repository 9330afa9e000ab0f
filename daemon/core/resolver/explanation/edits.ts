import type { FixKind } from '../../../../protocol/problem';
import type { Capability } from '../../model/capability';
import { at, groupBy, sortedUnique } from '../../model/collections';
import type { Dependency } from '../../model/dependency';
import type { PackageName } from '../../model/name';
import { type Range, rangeOf, withinBounds } from '../../model/range';
import { formatRange } from '../../model/range-text';
import type { Target } from '../../model/target';
import { compareVersions, type Version } from '../../model/version';
import type { Member, Request } from '../request';
import { type Entry, entryKey, type Suspect } from './suspects';

/** One change to a manifest, as the resolver sees it. */
export type Edit =
  /** Without an entry, it is the name's override that changes. */
  | {
      readonly kind: 'relax-range';
      readonly name: PackageName;
      readonly entry?: Entry;
      readonly from: Range;
      readonly to: Range;
    }
  | { readonly kind: 'remove-dependency'; readonly name: PackageName; readonly entry: Entry }
  | { readonly kind: 'allow-multi-version' | 'allow-young-release'; readonly name: PackageName }
  /** To an entry's pin, else to a member's `allowed`, else to the root's. */
  | {
      readonly kind: 'add-capability';
      readonly capability: Capability;
      readonly entry?: Entry;
      readonly member?: PackageName;
    }
  | { readonly kind: 'swap-target'; readonly target: Target; readonly member: PackageName }
  | {
      readonly kind: 'upgrade-mochi';
      readonly version: Version;
      readonly ranges: readonly (readonly [member: PackageName, range: Range])[];
    };

/** The gentlest first. */
export const editKinds: readonly FixKind[] = [
  'add-capability',
  'relax-range',
  'allow-young-release',
  'upgrade-mochi',
  'swap-target',
  'allow-multi-version',
  'remove-dependency',
];

/** The range of a dependency while a search is finding out which version works. */
const wideOpen = rangeOf('>=0.0.0-0');

/** The edits that might clear the suspects of a conflict. */
export function editsFor(request: Request, suspects: readonly Suspect[]): Edit[] {
  const edits = suspects.flatMap((suspect): Edit[] => {
    switch (suspect.kind) {
      case 'dependency': {
        const entry = { member: suspect.member, dependency: suspect.dependency };
        const { name, range } = suspect.dependency;
        const canRelax = range !== wideOpen && !request.overrides.some((override) => override.name === name);
        return [
          ...(canRelax ? [{ kind: 'relax-range' as const, name, entry, from: range, to: wideOpen }] : []),
          { kind: 'remove-dependency', name, entry },
        ];
      }
      case 'override': {
        const { name } = suspect;
        const from = request.overrides.find((override) => override.name === name)?.range;
        return from && from !== wideOpen ? [{ kind: 'relax-range', name, from, to: wideOpen }] : [];
      }
      case 'capability-pin':
        return [
          {
            kind: 'add-capability',
            capability: suspect.capability,
            entry: { member: suspect.member, dependency: suspect.dependency },
          },
        ];
      case 'allowed-capabilities':
        return [{ ...suspect, kind: 'add-capability' }];
      case 'target':
        return [{ ...suspect, kind: 'swap-target' }];
      case 'compiler':
        return compilerEdits(request, suspect.wants, suspects);
      case 'release-age':
        return [{ kind: 'allow-young-release', name: suspect.name }];
      default:
        return request.multiVersion.includes(suspect.name) ? [] : [{ kind: 'allow-multi-version', name: suspect.name }];
    }
  });
  return edits.sort((a, b) => editKinds.indexOf(a.kind) - editKinds.indexOf(b.kind));
}

/** Opens each range that a manifest has for a registry's package. */
export function everyRelaxation(request: Request): Edit[] {
  const entries = request.members.flatMap(({ name: member, release }) =>
    release.dependencies
      .filter(({ origin }) => origin.kind === 'registry')
      .map((dependency): Suspect => ({ kind: 'dependency', member, dependency })),
  );
  const overrides = request.overrides
    .filter(({ origin }) => origin.kind === 'registry')
    .map(({ name }): Suspect => ({ kind: 'override', name }));
  return editsFor(request, [...entries, ...overrides]).filter(({ kind }) => kind === 'relax-range');
}

/** The request that the edited manifests would make. */
export function withManifestEdits(request: Request, edits: readonly Edit[]): Request {
  const byMember = groupBy(edits.filter(isOfEntry), ({ entry }) => entry.member);
  const members = request.members.map((member) => withEntryEdits(member, byMember.get(member.name)));
  return edits.filter((edit) => !isOfEntry(edit)).reduce(withSettingEdit, { ...request, members });
}

type EntryEdit = Edit & { readonly entry: Entry };

function isOfEntry(edit: Edit): edit is EntryEdit {
  return 'entry' in edit && edit.entry !== undefined;
}

function withEntryEdits(member: Member, edits: readonly EntryEdit[] | undefined): Member {
  if (!edits) return member;
  const byEntry = groupBy(edits, ({ entry }) => entryKey(entry));
  const dependencies = member.release.dependencies.flatMap((dependency) => {
    let edited = dependency;
    for (const edit of byEntry.get(entryKey({ member: member.name, dependency })) ?? []) {
      if (edit.kind === 'remove-dependency') return [];
      if (edit.kind === 'relax-range') edited = { ...edited, range: edit.to };
      if (edit.kind === 'add-capability') edited = { ...edited, capabilities: granting(edit, edited.capabilities) };
    }
    return edited;
  });
  return { ...member, release: { ...member.release, dependencies } };
}

function granting({ capability }: { capability: Capability }, held: readonly Capability[] = []): Capability[] {
  return sortedUnique([...held, capability]);
}

function withSettingEdit(request: Request, edit: Edit): Request {
  const changeMember = (name: PackageName, change: (member: Member) => Partial<Member>): Request => ({
    ...request,
    members: request.members.map((member) => (member.name === name ? { ...member, ...change(member) } : member)),
  });

  switch (edit.kind) {
    case 'relax-range': {
      const relaxed = (override: Dependency): Dependency =>
        override.name === edit.name ? { ...override, range: edit.to } : override;
      return { ...request, overrides: request.overrides.map(relaxed) };
    }
    case 'remove-dependency':
      return request;
    case 'allow-multi-version':
      return { ...request, multiVersion: [...request.multiVersion, edit.name] };
    case 'allow-young-release':
      return {
        ...request,
        minimumAge: request.minimumAge && { ...request.minimumAge, exempt: [...request.minimumAge.exempt, edit.name] },
      };
    case 'add-capability':
      return edit.member
        ? changeMember(edit.member, (member) => ({ allowedCapabilities: granting(edit, member.allowedCapabilities) }))
        : { ...request, allowedCapabilities: granting(edit, request.allowedCapabilities) };
    case 'swap-target':
      return changeMember(edit.member, ({ askedTargets }) => ({
        askedTargets: askedTargets.filter((target) => target !== edit.target),
      }));
    case 'upgrade-mochi': {
      const ranges = new Map(edit.ranges);
      const members = request.members.map((member) => ({
        ...member,
        release: { ...member.release, compiler: ranges.get(member.name) ?? member.release.compiler },
      }));
      return { ...request, members, compiler: edit.version };
    }
  }
}

/** A fix of several edits goes by its most drastic one. */
export function kindOf(edits: readonly Edit[]): FixKind {
  return at(editKinds, Math.max(...edits.map(({ kind }) => editKinds.indexOf(kind))));
}

/** Moves up to the lowest compiler that the package takes, or lets the members take the newer one that is there. */
function compilerEdits({ compiler, members }: Request, { lower }: Range, suspects: readonly Suspect[]): Edit[] {
  const least =
    lower &&
    (lower.inclusive
      ? lower.version
      : rangeOf(`>=${lower.version.major}.${lower.version.minor}.${lower.version.patch + 1}`).lower?.version);
  const isUpgrade = least && (!compiler || compareVersions(least, compiler) > 0);
  const version = isUpgrade ? least : compiler;
  if (!version) return [];
  const ranges = members.flatMap(({ name, release: { compiler: range } }): [PackageName, Range][] => {
    const takesIt = !range || withinBounds(range, version);
    const isInvolved = suspects.some((suspect) => suspect.kind === 'dependency' && suspect.member === name);
    if (takesIt && !(isUpgrade && isInvolved)) return [];
    const text = formatRange({
      lower: { version, inclusive: true },
      upper: takesIt ? range?.upper : undefined,
      namesPrerelease: false,
    });
    return [[name, rangeOf(text)]];
  });
  return isUpgrade || ranges.length > 0 ? [{ kind: 'upgrade-mochi', version, ranges }] : [];
}
