import { idOf, type LockedPackage, type PackageId, versionsIn } from '../../lockfile/lock';
import { getOrAdd, groupBy } from '../../model/collections';
import type { Dependency } from '../../model/dependency';
import type { PackageName } from '../../model/name';
import { type Range, rangeOf, rangesOverlap, withinBounds } from '../../model/range';
import type { Release } from '../../model/release';
import type { Bound, Package } from '../facts';
import { forksFor } from '../forks';
import { Policy } from '../policy';
import type { Resolution } from '../read-solution';
import { ReleaseTable } from '../release-table';
import type { Request } from '../request';
import { FactDescriber, nameOfMember } from './describe-fact';
import { formatWrittenRange } from './describe-versions';
import type { Entry } from './suspects';

/** A solution, and the request that it answers. */
export interface SolvedRequest extends Resolution {
  readonly request: Request;
}

/** Putting a release into a solution, in place of a version that is there or as a new package. */
export interface Move extends Pick<LockedPackage, 'name' | 'source'> {
  readonly from?: LockedPackage;
  readonly to: Release;
}

/** A package whose range leaves the release out. */
export interface Dependent {
  readonly parent: LockedPackage;
  readonly range: Range;
  readonly words: string;
}

/** A requirement of the release that the solution does not meet. */
export interface UnmetNeed {
  readonly dependency: Dependency;
  /** The version that the solution has, if it has the package at all. */
  readonly present?: LockedPackage;
  /** The range in a manifest that has nothing in common with it. */
  readonly ownRange?: Range;
  /** The requirement alone. */
  readonly need: string;
  /** With what it runs into. */
  readonly words: string;
}

export function moveOf(from: LockedPackage, to: Release): Move {
  return { name: from.name, source: from.source, from, to };
}

/** `old` is the release that was locked before, if the registry still has it. */
export function reasonForMove(resolved: SolvedRequest, chosen: LockedPackage, old: Release | undefined): string {
  if (!old) return 'the registry no longer has the old version';
  const [blocker] = Blockers.in(resolved).describe(moveOf(chosen, old));
  return blocker ?? `${old.version.text} no longer fits with the other packages`;
}

/** What in a solution directly rules out a move. It takes no solve, and a question costs no more than its answer. */
export class Blockers {
  static readonly #known = new WeakMap<Request, Blockers>();

  static in(resolved: SolvedRequest): Blockers {
    const known = Blockers.#known.get(resolved.request);
    const blockers = known?.resolved.details === resolved.details ? known : new Blockers(resolved);
    Blockers.#known.set(resolved.request, blockers);
    return blockers;
  }

  readonly #policy: Policy;
  readonly #bounds: readonly Bound[];
  readonly #entries: Map<PackageName, Entry[]>;
  readonly #dependents = new Map<PackageId, { parent: LockedPackage; text: string }[]>();
  readonly #ranges = new Map<string, Range>();
  /** Spelling a range takes several parses, and a graph has few different ones. */
  readonly #spellings = new Map<string, string>();

  private constructor(readonly resolved: SolvedRequest) {
    const { request, packages, details } = resolved;
    this.#policy = new Policy(request);
    this.#bounds = forksFor(request, []).flatMap(({ bounds }) => bounds);
    this.#entries = groupBy(
      request.members.flatMap(({ name, release }) =>
        release.dependencies.map((dependency) => ({ member: name, dependency })),
      ),
      ({ dependency }) => dependency.name,
    );
    for (const parent of packages) {
      for (const [id, text] of details.get(idOf(parent))?.ranges ?? [])
        getOrAdd(this.#dependents, id, () => []).push({ parent, text });
    }
  }

  /** All of them, those that the user can change first. */
  describe(move: Move): string[] {
    const dependents = this.dependentsAgainst(move);
    const needs = this.unmetNeeds(move).filter(({ present }) => present);
    const wordsOf = ({ words }: { words: string }): string => words;
    return [
      ...this.overrideAgainst(move),
      ...dependents.filter(({ parent }) => parent.source === 'workspace').map(wordsOf),
      ...needs.filter(({ ownRange }) => ownRange).map(wordsOf),
      ...this.whyUnavailable(move),
      ...dependents.filter(({ parent }) => parent.source !== 'workspace').map(wordsOf),
      ...needs.filter(({ ownRange }) => !ownRange).map(wordsOf),
    ];
  }

  overrideAgainst({ name, to }: Move): string[] {
    const range = this.#policy.overrideOf(name)?.range;
    if (!range || withinBounds(range, to.version)) return [];
    return [`your override holds ${name} to ${this.#spell(range)}`];
  }

  dependentsAgainst({ name, from, to }: Move): Dependent[] {
    if (!from || this.#policy.overrideOf(name)) return [];
    return (this.#dependents.get(idOf(from)) ?? []).flatMap(({ parent, text }) => {
      const range = getOrAdd(this.#ranges, text, () => rangeOf(text));
      if (parent === from || withinBounds(range, to.version)) return [];
      const who =
        parent.source === 'workspace'
          ? nameOfMember(this.resolved.request, parent.name)
          : `${parent.name} ${parent.version.text}`;
      return { parent, range, words: `${who} depends on ${name} ${this.#spell(range)}` };
    });
  }

  /** The settings that no solution can get round: the compiler, targets, capabilities, age, a yank. */
  whyUnavailable({ name, source, to }: Move): string[] {
    const subject: Package = { name, source, table: ReleaseTable.of([to]) };
    const words = new FactDescriber(this.resolved.request);
    const ungranted = to.capabilities.filter((capability) =>
      this.#entries.get(name)?.some(({ dependency }) => dependency.capabilities?.includes(capability) === false),
    );
    return [
      ...this.#policy
        .exclusions(subject, this.#bounds)
        .map(({ values, reason }) => words.unfit({ package: subject, values }, reason)),
      ...ungranted.map(
        (capability) => `${name} ${to.version.text} requires the capability ${capability}, which you do not grant it`,
      ),
    ];
  }

  unmetNeeds({ name: mover, to }: Move): UnmetNeed[] {
    const { request } = this.resolved;
    return to.dependencies.flatMap((dependency) => {
      const { name, range, optional, condition, only } = dependency;
      const isFree =
        optional || condition || only || request.multiVersion.includes(name) || this.#policy.overrideOf(name);
      const versions = versionsIn(this.resolved, name);
      if (isFree || name === mover || versions.some(({ version }) => withinBounds(range, version))) return [];
      const [present] = versions;
      const own = this.#entries.get(name)?.find((entry) => !rangesOverlap(entry.dependency.range, range));
      const need = `${mover} ${to.version.text} depends on ${name} ${this.#spell(range)}`;
      const clash = own
        ? `, but ${nameOfMember(request, own.member)} on ${this.#spell(own.dependency.range)}`
        : present && `, not ${present.version.text}`;
      return { dependency, present, ownRange: own?.dependency.range, need, words: need + (clash ?? '') };
    });
  }

  #spell(range: Range): string {
    return getOrAdd(this.#spellings, range.text, () => formatWrittenRange(range));
  }
}
