import { type Field, valueIn } from '../manifest/field';
import { sortedUnique } from '../model/collections';
import { type Bound, intersectRanges, type Range, rangeOf, rangesOverlap } from '../model/range';
import { compareVersions, parseVersion, type Version, withoutBuild } from '../model/version';
import type { Advisory, Affected } from './advisory';
import {
  fail,
  oneOrMany,
  rangeBetween,
  readId,
  readPackageName,
  readReferences,
  readSwitch,
  readTexts,
  readTime,
} from './fields';
import { readCvss, severityNamed, severityOfScore } from './severity';

export function isOsv(document: unknown): boolean {
  const has = (...path: (string | number)[]): boolean => valueIn(document, path) !== undefined;
  return has('affected', 0, 'package') || (!has('package') && (has('modified') || has('schema_version')));
}

/** The Open Source Vulnerability format. What it says of other ecosystems is left out. */
export function readOsv(top: Field): Advisory {
  const id = readId(top.get('id'));
  const all = oneOrMany(top.get('affected')).filter((entry) => entry.get('package').isPresent);
  const ours = all.filter((entry) => /^(mochi)?$/i.test(entry.get('package').get('ecosystem').string() ?? ''));
  // The OSV schema has no ecosystem for Mochi, so a record that must pass it borrows one, and has a private id.
  const entries = ours.length === 0 && /^x_MO?CHI/i.test(id) ? all : ours;

  const holders = entries.length > 0 ? [top, ...entries] : [];
  const scores = holders
    .flatMap((holder) => oneOrMany(holder.get('severity')))
    .flatMap((each) => (each.get('type').string()?.startsWith('CVSS_') ? (readCvss(each.get('score')) ?? []) : []));
  const cvssScore = scores.length > 0 ? Math.max(...scores) : undefined;
  const named = holders.map((holder) => severityNamed(`${holder.get('database_specific').get('severity').value}`));
  return {
    id,
    aliases: sortedUnique(readTexts(top.get('aliases'))),
    title: top.get('summary').string(),
    description: top.get('details').string(),
    severity: named.find(Boolean) ?? severityOfScore(cvssScore),
    cvssScore,
    references: readReferences(top.get('references')),
    withdrawnAt: readWithdrawal(top.get('withdrawn')),
    isEndOfLife: readSwitch(top.get('database_specific').get('eol')),
    affected: entries.map(readAffected),
  };
}

/** The time from which it holds, which may be yet to come. */
function readWithdrawal(field: Field): number | undefined {
  if (/^\d/.test(field.string() ?? '')) return readTime(field);
  return readSwitch(field) ? 0 : undefined;
}

const eventKinds = ['fixed', 'introduced', 'last_affected', 'limit'] as const;

interface Event {
  readonly kind: (typeof eventKinds)[number];
  /** Absent for an `introduced` of `0`, and for a `limit` of `*`. */
  readonly version?: Version;
}

function readAffected(entry: Field): Affected {
  const name = readPackageName(entry.get('package').get('name'));
  const ranges = oneOrMany(entry.get('ranges'));
  const timelines = ranges.filter((range) => !isOfCommits(range)).map((range) => readEvents(range.get('events')));
  // Beside a range of commits, these are the repository's tags, whatever they look like.
  const tags = readTexts(entry.get('versions'));
  const listed = tags.flatMap((tag) => versionOf(tag) ?? []);
  const commits = timelines.length + listed.length === 0 ? ranges.map(describeCommits) : [];
  const unreadable = [...tags.filter((tag) => !versionOf(tag)), ...commits];
  if (ranges.length + tags.length === 0) {
    fail(entry, `it names no affected versions of \`${name}\``, 'add `versions`, or a range of the type `SEMVER`');
  }
  const fixes = timelines.flat().flatMap(({ kind, version }) => (kind === 'fixed' && version) || []);
  return {
    package: name,
    ranges: [...timelines.flatMap(rangesOf), ...listed.map((version) => rangeOf(`=${withoutBuild(version)}`))],
    patched: fixes.map((version) => `>=${withoutBuild(version)}`),
    functions: readTexts(entry.get('ecosystem_specific').get('functions')),
    ...(unreadable.length > 0 && { unreadable }),
  };
}

function isOfCommits(range: Field): boolean {
  return range.get('type').string() === 'GIT';
}

function describeCommits(range: Field): string {
  const ids = oneOrMany(range.get('events')).flatMap((event) =>
    eventKinds.flatMap((kind) => event.get(kind).string() ?? []),
  );
  return ids.map((id) => id.slice(0, 12)).join('..');
}

/** In version order, and those of one version as they are written. */
function readEvents(list: Field): Event[] {
  const events = oneOrMany(list).flatMap((event): Event[] => {
    const kind = eventKinds.find((known) => event.get(known).isPresent);
    if (!kind) return fail(event, 'this is not an event', 'give it `introduced`, `fixed` or `last_affected`') ?? [];
    const field = event.get(kind);
    const isUnbounded = (kind === 'introduced' && field.value === '0') || (kind === 'limit' && field.value === '*');
    return [{ kind, version: isUnbounded ? undefined : readVersion(field) }];
  });
  if (!events.some(({ kind }) => kind === 'introduced')) {
    fail(list, 'this range has no `introduced` event', 'add `{"introduced": "0"}` for all early versions');
  }
  const byVersion = ({ version: a }: Event, { version: b }: Event): number =>
    a && b ? compareVersions(a, b) : Number(Boolean(a)) - Number(Boolean(b));
  return events.sort(byVersion);
}

/** OSV's own rule is that the last event which a version has reached decides. It reaches `last_affected` by passing it. */
function rangesOf(events: readonly Event[]): Range[] {
  const ranges: Range[] = [];
  let open: { lower?: Bound } | undefined;
  for (const { kind, version } of events) {
    if (kind === 'introduced') open ??= { lower: version && { version, inclusive: true } };
    else if (kind !== 'limit' && open && version) {
      const range = rangeBetween(open.lower, { version, inclusive: kind === 'last_affected' });
      if (rangesOverlap(range, range)) ranges.push(range);
      open = undefined;
    }
  }
  if (open) ranges.push(rangeBetween(open.lower, undefined));

  const limits = events.filter(({ kind }) => kind === 'limit').map(({ version }) => version);
  const limit = limits.includes(undefined) ? undefined : limits.at(-1);
  if (!limit) return ranges;
  return ranges.map((range) => intersectRanges(range, rangeBetween(undefined, { version: limit, inclusive: false })));
}

function readVersion(field: Field): Version | undefined {
  const text = field.string() ?? '';
  const hint = 'write three numbers, such as `1.2.3`';
  return versionOf(text) ?? fail(field, `\`${text}\` is not a version`, hint);
}

function versionOf(tag: string): Version | undefined {
  return parseVersion(tag.replace(/^v/, ''));
}
