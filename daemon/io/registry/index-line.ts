import { ProblemError } from '../../../protocol/problem';
import { compareText, groupBy } from '../../core/model/collections';
import { type Dependency, importNameOf } from '../../core/model/dependency';
import type { PublishedRelease } from '../../core/model/release';
import { compareVersions, parseVersion } from '../../core/model/version';

/** One version in an index file, as JSON. Readers ignore keys that they do not know. */
export interface IndexLine {
  readonly v: string;
  readonly b3: string;
  readonly s2: string;
  readonly [key: string]: unknown;
}

/**
 * A line of schema 2 lists in `ext` what a reader must understand. Readers of schema 1 would ignore `package` and
 * install a namesake of the alias; they skip such a line, and say why.
 */
export const extendedSchema = 2;
export const renameExtension = 'package';

/** The inverse of reading a line. Empty values and dev-dependencies are left out. */
export function indexLineOf(release: PublishedRelease, { edition }: { edition?: string } = {}): IndexLine {
  const { published, dependencies } = release;
  const normal = dependencies.filter(({ kind }) => kind === 'normal');
  const conditional = groupBy(
    normal.filter(({ condition }) => condition),
    ({ condition }) => `${condition}`,
  );
  const renames = dependencies.some(({ alias, kind }) => alias && kind !== 'dev');
  const line: IndexLine = {
    v: release.version.text,
    ...(renames && { sv: extendedSchema, ext: [renameExtension] }),
    r: published.releasedAt === undefined ? undefined : timestampOf(published.releasedAt),
    b3: published.blake3,
    s2: published.sha256,
    y: published.yanked || undefined,
    yr: published.yankReason,
    yb: published.yankedBy,
    dp: published.deprecation,
    by: published.publishedBy,
    c: unlessEmpty(release.capabilities),
    oc: unlessEmpty(release.optionalCapabilities),
    d: dependencyTable(normal.filter(({ condition }) => !condition)),
    bd: dependencyTable(dependencies.filter(({ kind }) => kind === 'build')),
    td: sortedTable([...conditional].map(([condition, group]) => [condition, dependencyTable(group)])),
    cf: sortedTable([...release.features]),
    t: release.targets,
    mp: release.compiler?.text,
    ed: edition,
    lk: release.license,
    eol: release.endOfLife && (release.endOfLife.since ?? true),
    pr: published.signer === undefined ? undefined : { signer: published.signer },
  };
  return JSON.parse(JSON.stringify(line)) as IndexLine;
}

/** Newest first, one line a version. */
export function formatIndexFile(lines: readonly IndexLine[]): string {
  const newestFirst = (a: IndexLine, b: IndexLine): number => {
    const [left, right] = [parseVersion(a.v), parseVersion(b.v)];
    return (left && right && compareVersions(right, left)) || compareText(b.v, a.v);
  };
  return lines
    .toSorted(newestFirst)
    .map((line) => `${JSON.stringify(line)}\n`)
    .join('');
}

/** Dependencies as a manifest would spell them, or nothing where there are none. */
export function dependencyTable(dependencies: readonly Dependency[]): Record<string, unknown> | undefined {
  return sortedTable(dependencies.map((dependency) => [importNameOf(dependency), dependencyValue(dependency)]));
}

/** RFC 3339, in whole seconds where that loses nothing. */
export function timestampOf(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace('.000Z', 'Z');
}

function dependencyValue(dependency: Dependency): unknown {
  const { name, range, origin } = dependency;
  if (origin.kind !== 'registry' || (origin.registry ?? 'default') !== 'default') {
    const source = origin.kind === 'registry' ? `the registry \`${origin.registry}\`` : `a ${origin.kind} source`;
    throw new ProblemError({
      code: 'M057_INDEX_E010',
      message: `the dependency \`${name}\` comes from ${source}, which a release in a registry cannot name`,
      hint: 'depend on a version from the same registry, or on one with `registry = "default"`',
    });
  }
  const details = {
    package: dependency.alias && name,
    registry: origin.registry,
    optional: dependency.optional || undefined,
    'default-features': dependency.defaultFeatures ? undefined : false,
    features: unlessEmpty(dependency.features),
    targets: dependency.only,
    capabilities: dependency.capabilities,
  };
  return Object.values(details).some((value) => value !== undefined) ? { version: range.text, ...details } : range.text;
}

function sortedTable(entries: readonly (readonly [string, unknown])[]): Record<string, unknown> | undefined {
  return unlessEmpty(entries) && Object.fromEntries(entries.toSorted(([a], [b]) => compareText(a, b)));
}

function unlessEmpty<Item>(items: readonly Item[]): readonly Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
