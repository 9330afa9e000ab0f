// Ranges and dependencies, on their way into an ecosystem's spelling.

import { compareText } from '../../../core/model/collections';
import { type Bound, parseRange, pinnedVersion, type Range, rangeKey, rangeOf } from '../../../core/model/range';
import { parseVersion, type Version, withoutBuild } from '../../../core/model/version';
import type { Lowered, MochiDependency, Requirement } from './driver';
import { unsupportedError } from './errors';

/** How one ecosystem writes dependencies. */
export interface RequirementSyntax {
  readonly registry: string;
  rangeOf(range: Range): string;
  readonly foreignName: RegExp;
  /** A foreign range that matches stays as it is. Any other is read as Mochi's, and translated. */
  readonly foreignRange?: RegExp;
  /** Of an `ffi` entry. */
  readonly example: string;
  /** Finds the name and the range in an `ffi` entry, where that is not `name@range` or `name range`. */
  readonly entry?: RegExp;
  /** The same for two names that the registry takes for one. */
  fold?(name: string): string;
  readonly hasPlatforms?: boolean;
  /** Whether a dependency can be imported under another name, and so be there in two versions. */
  readonly hasAliases?: boolean;
}

/** The Mochi dependencies and the foreign ones, sorted by name. */
export function requirementsOf(
  lowered: Lowered,
  dialect: RequirementSyntax,
  nameOf: (dependency: MochiDependency) => string,
): Requirement[] {
  const ofMochi = lowered.dependencies.map((mochi) => {
    if (mochi.platforms && !dialect.hasPlatforms) {
      throw unsupportedError(
        `${dialect.registry} cannot limit the dependency \`${mochi.name}\` to ${mochi.platforms.join(', ')}`,
        'depend on it for every platform under `[targets.<target>.dependencies]`',
      );
    }
    return { name: nameOf(mochi), range: dialect.rangeOf(mochi.range), mochi };
  });
  const written = [...lowered.ffi.map((entry) => splitEntry(entry, dialect)), ...lowered.foreignDependencies];
  const ofOthers = written.map(([name, range]) => foreign(name, range, dialect));
  // Both `ffi` and an override may ask for the same thing.
  const all: Requirement[] = [
    ...ofMochi,
    ...new Map(ofOthers.map((each) => [`${each.name} ${each.range}`, each])).values(),
  ];
  refuseClashes(all, dialect);
  return all.sort((a, b) => compareText(a.name, b.name));
}

function splitEntry(
  entry: string,
  { entry: pattern = /^(@?[^@\s<>=~^]+)\s*@?(.*)$/s }: RequirementSyntax,
): [string, string] {
  const [, name = entry, range = ''] = pattern.exec(entry.trim()) ?? [];
  return [name, range];
}

/** Maven and NuGet would take `1.x` for the name of one version. */
const wildcard = /^[\d.]+(\.x)+$/i;

function foreign(name: string, written: string, dialect: RequirementSyntax): Requirement {
  const text = written.trim();
  const range = parseRange(text || '*');
  if (dialect.foreignName.test(name)) {
    if (dialect.foreignRange?.test(text) && !wildcard.test(text)) return { name, range: text };
    if (!('fault' in range)) return { name, range: dialect.rangeOf(range) };
  }
  throw unsupportedError(
    `\`${`${name} ${text}`.trim()}\` is not a dependency that ${dialect.registry} understands`,
    `an \`ffi\` entry is written like \`${dialect.example}\`, and an override has the name as its key`,
  );
}

function refuseClashes(
  all: readonly Requirement[],
  { registry, hasAliases, fold = (name) => name }: RequirementSyntax,
): void {
  const seen = new Map<string, Requirement>();
  for (const requirement of all) {
    const key = (hasAliases && requirement.mochi?.alias) || requirement.name;
    const earlier = seen.get(fold(key));
    seen.set(fold(key), requirement);
    if (!earlier) continue;
    const [first, second] = [earlier, requirement].map(({ name, range, mochi }) => mochi?.name ?? `${name} ${range}`);
    throw unsupportedError(
      `\`${first}\` and \`${second}\` are both \`${key}\` on ${registry}`,
      'keep one of them, or give one another name in `dependency-names`',
    );
  }
}

/** Without the `-0` that keeps pre-releases out from under an upper bound, which most ecosystems cannot spell. */
export function boundsOf({ lower, upper }: Range): { lower?: Bound; upper?: Bound } {
  const plain = (bound: Bound | undefined): Bound | undefined =>
    bound && { ...bound, version: parseVersion(bound.version.text.replace(/^([\d.]+)-0$/, '$1')) ?? bound.version };
  return { lower: plain(lower), upper: plain(upper) };
}

type Spelling = (version: Version) => string;

/** Such as `['>=1.2.3', '<2.0.0']`. None for a range without bounds. */
export function comparators(range: Range, equals: string, spell: Spelling = withoutBuild, gap = ''): string[] {
  const { lower, upper } = boundsOf(range);
  const pinned = pinnedVersion(range);
  if (pinned) return [`${equals}${gap}${spell(pinned)}`];
  const side = (sign: string, bound: Bound | undefined): string[] =>
    bound ? [`${sign}${bound.inclusive ? '=' : ''}${gap}${spell(bound.version)}`] : [];
  return [...side('>', lower), ...side('<', upper)];
}

/** Such as `[1.2.3,2.0.0)`. */
export function interval(range: Range, spell: Spelling): string {
  const { lower, upper } = boundsOf(range);
  const pinned = pinnedVersion(range);
  if (pinned) return `[${spell(pinned)}]`;
  const from = lower ? `${lower.inclusive ? '[' : '('}${spell(lower.version)}` : '[0.0.0';
  return `${from},${upper ? spell(upper.version) : ''}${upper?.inclusive ? ']' : ')'}`;
}

/** `^1.2.3` or `~1.2.3` where one of them is this very range. They mean the same to npm, Deno and Cargo. */
export function shorthand(range: Range): string | undefined {
  const floor = range.lower?.version;
  const candidates = floor ? [`^${withoutBuild(floor)}`, `~${withoutBuild(floor)}`] : [];
  return candidates.find((text) => rangeKey(rangeOf(text)) === rangeKey(range));
}

/** Only these pre-releases sort on PyPI and Maven as they do in SemVer, each under a name of its own. */
export function orderedPrerelease(version: Version, registry: string): { label: string; number: string } | undefined {
  if (!version.isPrerelease) return undefined;
  const [, label, number] = /^[\d.]+-(alpha|beta|rc)\.(\d+)$/.exec(withoutBuild(version)) ?? [];
  if (label && number) return { label, number };
  throw unsupportedError(
    `${registry} has no version that sorts as \`${version.text}\` does`,
    'number pre-releases `-alpha.N`, `-beta.N` or `-rc.N`',
  );
}
