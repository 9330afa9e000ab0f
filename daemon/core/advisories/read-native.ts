import type { Field } from '../manifest/field';
import { sortedUnique } from '../model/collections';
import { anyRange, type Bound, intersectRanges, isBelow, parseRange, type Range, rangesOverlap } from '../model/range';
import { compareVersions, parseVersion } from '../model/version';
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
import { readCvss, readSeverity, severityOfScore } from './severity';

const maxRangePairs = 250_000;

/** Mochi's own format, in both its spellings: `affected` and `patched`, or `versions` and `remediation`. */
export function readNative(top: Field): Advisory {
  const id = readId(top.get('id'));
  const isEndOfLife = readSwitch(top.get('eol'));
  const cvssScore = readCvss(top.get('cvss'));
  return {
    id,
    aliases: sortedUnique([...readTexts(top.get('aliases')), ...readTexts(top.get('cve'))]),
    title: top.get('title').string(),
    description: top.get('description').string(),
    severity: readSeverity(top.get('severity')) ?? severityOfScore(cvssScore),
    cvssScore,
    references: readReferences(top.get('references')),
    withdrawnAt: readSwitch(top.get('withdrawn')) ? 0 : readTime(top.get('withdrawn-after')),
    isEndOfLife,
    affected: [readAffected(top, isEndOfLife)],
  };
}

function readAffected(top: Field, isEndOfLife: boolean): Affected {
  const name = readPackageName(top.get('package'));
  const ranges = [...readRanges(top.get('affected')), ...readRanges(top.get('versions'))].map(upToTheRelease);
  // A remediation may also be advice in words.
  const remedies = readTexts(top.get('remediation')).flatMap(alternativesIn).map(parseRange);
  const patched = [...readRanges(top.get('patched')), ...remedies.filter((range) => 'text' in range)];
  const unaffected = readRanges(top.get('unaffected'));
  if (ranges.length + patched.length + unaffected.length === 0 && !isEndOfLife) {
    fail(top.get('affected'), 'it names no affected versions', 'add them, as in `versions: ">=1.0.0, <1.2.3"`');
  }
  const holes = [
    ...unaffected.map((range) => ({ range, isPatch: false })),
    ...patched.map((range) => ({ range, isPatch: true })),
  ].sort((a, b) => compareLowerBounds(a.range.lower, b.range.lower));
  if (ranges.length * holes.length > maxRangePairs) {
    fail(
      top.get('affected'),
      'it has too many affected and patched ranges to check against each other',
      'list only the affected ones',
    );
  }
  const left = (ranges.length > 0 ? ranges : [anyRange]).flatMap((affected) =>
    withoutAll(
      affected,
      holes.flatMap(({ range, isPatch }) => (!isPatch || isPatchFor(range, affected) ? range : [])),
    ),
  );
  return {
    package: name,
    ranges: left,
    patched: patched.map(({ text }) => text),
    functions: readTexts(top.get('functions')),
  };
}

/** `>=1.2.3` is the fix for 1.x, and says nothing of an affected range that starts at 2.0.0. */
function isPatchFor({ lower }: Range, affected: Range): boolean {
  return lower === undefined || !isBelow(affected, lower.version);
}

function compareLowerBounds(a: Bound | undefined, b: Bound | undefined): number {
  if (!a || !b) return Number(Boolean(a)) - Number(Boolean(b));
  return compareVersions(a.version, b.version) || Number(b.inclusive) - Number(a.inclusive);
}

/** The holes are in order of their lower bounds, so each can touch only the last part. */
function withoutAll(range: Range, holes: readonly Range[]): Range[] {
  const parts = [range];
  for (const hole of holes) parts.push(...parts.splice(-1).flatMap((last) => without(last, hole)));
  return parts;
}

function without(range: Range, hole: Range): Range[] {
  if (!rangesOverlap(range, hole)) return [range];
  const beyond = (bound: Bound): Bound => ({ ...bound, inclusive: !bound.inclusive });
  const sides = [
    hole.lower && rangeBetween(undefined, beyond(hole.lower)),
    hole.upper && rangeBetween(beyond(hole.upper), undefined),
  ].filter((side) => side !== undefined);
  const parts = sides.filter((side) => rangesOverlap(range, side)).map((side) => intersectRanges(range, side));
  return parts.map(({ lower, upper }) => rangeBetween(lower, upper));
}

function readRanges(field: Field): Range[] {
  return oneOrMany(field).flatMap((entry) => {
    const written = typeof entry.value === 'string' ? entry : entry.get('range');
    const text = written.string() ?? fail(entry, 'this has no `range`', 'write `- range: ">=1.0.0, <1.2.3"`');
    return alternativesIn(text ?? '*').flatMap((part) => {
      const range = parseRange(part);
      return 'fault' in range ? (fail(written, `\`${text}\` is not a range: ${range.fault}`, range.hint) ?? []) : range;
    });
  });
}

function alternativesIn(text: string): string[] {
  return text.split('||');
}

/** In a manifest `<1.2.3` leaves out 1.2.3's pre-releases, but here they came before the fix. */
function upToTheRelease(range: Range): Range {
  const { text, upper } = range;
  const release = /<(?!=)/.test(text) && !/-0\b/.test(text) && /^(.+)-0$/.exec(upper?.version.text ?? '')?.[1];
  const version = release && parseVersion(release);
  return version ? { ...range, upper: { version, inclusive: false } } : range;
}
