import type { Capability } from '../../model/capability';
import { compareText, groupBy } from '../../model/collections';
import type { Dependency } from '../../model/dependency';
import type { PackageName } from '../../model/name';
import type { Range } from '../../model/range';
import type { Target } from '../../model/target';
import type { Fact, Needs, Unavailable } from '../facts';
import type { Request } from '../request';

/** Something that a manifest says, or could say, which bears on a conflict. Each can be relaxed in one way. */
export type Suspect =
  | ({ readonly kind: 'dependency' } & Entry)
  | { readonly kind: 'override'; readonly name: PackageName }
  | ({ readonly kind: 'capability-pin'; readonly capability: Capability } & Entry)
  /** Without a member, the root manifest's list. */
  | { readonly kind: 'allowed-capabilities'; readonly capability: Capability; readonly member?: PackageName }
  | { readonly kind: 'target'; readonly target: Target; readonly member: PackageName }
  | { readonly kind: 'compiler'; readonly wants: Range }
  | { readonly kind: 'release-age'; readonly name: PackageName }
  /** Two packages want versions of it that have nothing in common. */
  | { readonly kind: 'contested'; readonly name: PackageName };

/** One entry of a member's dependency tables. */
export interface Entry {
  readonly member: PackageName;
  readonly dependency: Dependency;
}

export function suspectsIn(request: Request, facts: readonly Fact[]): Suspect[] {
  const needs = groupBy(
    facts.filter((fact) => fact.kind === 'needs'),
    ({ on }) => on.package,
  );
  const suspects = facts.flatMap((fact): Suspect[] => {
    if (fact.kind === 'needs') return [...behindNeed(fact), ...contested(fact, needs.get(fact.on.package) ?? [])];
    if (fact.kind === 'unfit') return behindUnavailable(request, fact);
    return fact.kind === 'compilers-differ' ? fact.claims.map(({ range }) => ({ kind: 'compiler', wants: range })) : [];
  });
  return [...new Map(suspects.map((suspect) => [suspectKey(suspect), suspect]))]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, suspect]) => suspect);
}

/** The same for an entry whatever range it has been given since. */
export function entryKey({ member, dependency: { name, alias, kind, condition } }: Entry): string {
  return `${name} ${member} ${kind} ${condition ?? ''} ${alias ?? ''}`;
}

function suspectKey(suspect: Suspect): string {
  const about =
    'dependency' in suspect
      ? entryKey(suspect)
      : 'name' in suspect
        ? suspect.name
        : 'member' in suspect
          ? suspect.member
          : '';
  const detail =
    'capability' in suspect
      ? suspect.capability
      : 'target' in suspect
        ? suspect.target
        : 'wants' in suspect
          ? suspect.wants.text
          : '';
  return `${suspect.kind} ${about ?? ''} ${detail}`;
}

function behindNeed({ by, dependency, isOverridden }: Needs): Suspect[] {
  return [
    ...(by.package.source === 'workspace'
      ? [{ kind: 'dependency' as const, member: by.package.name, dependency }]
      : []),
    ...(isOverridden ? [{ kind: 'override' as const, name: dependency.name }] : []),
  ];
}

function contested({ by, on }: Needs, rivals: readonly Needs[]): Suspect[] {
  const hasRival = rivals.some((other) => other.by.package !== by.package);
  return hasRival && !on.package.local ? [{ kind: 'contested', name: on.package.name }] : [];
}

function behindUnavailable({ members }: Request, { releases, reason }: Unavailable): Suspect[] {
  switch (reason.kind) {
    case 'capability-pin': {
      const { by, dependency, capability } = reason;
      return by.package.source === 'workspace'
        ? [{ kind: 'capability-pin', member: by.package.name, dependency, capability }]
        : [];
    }
    case 'capability': {
      const { capability } = reason;
      if (!reason.member) return [{ kind: 'allowed-capabilities', capability }];
      const strict = members.filter(({ allowedCapabilities }) => allowedCapabilities?.includes(capability) === false);
      return strict.map(({ name }) => ({ kind: 'allowed-capabilities', capability, member: name }));
    }
    case 'target': {
      const asking = members.filter(({ askedTargets }) => askedTargets.includes(reason.target));
      return asking.map(({ name }) => ({ kind: 'target', target: reason.target, member: name }));
    }
    case 'compiler':
      return [{ kind: 'compiler', wants: reason.wants }];
    case 'too-new':
      return reason.setting === 'min-release-age' ? [{ kind: 'release-age', name: releases.package.name }] : [];
    default:
      return [];
  }
}
