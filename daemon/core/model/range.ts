import { oneLine } from '../../../protocol/one-line';
import { compareVersions, parseVersion, type Version } from './version';

/**
 * A version range with Cargo's meaning, which is not npm's: a bare `1.2.3` is `^1.2.3`, commas join comparators,
 * and there is no `||`. So a range is always one interval.
 */
export interface Range {
  readonly text: string;
  readonly lower?: Bound;
  readonly upper?: Bound;
  /** Only a range that names a pre-release lets pre-releases fit. */
  readonly namesPrerelease: boolean;
}

export interface Bound {
  readonly version: Version;
  readonly inclusive: boolean;
}

export interface RangeFault {
  readonly fault: string;
  readonly hint: string;
}

export const anyRange: Range = { text: '*', namesPrerelease: false };

export function parseRange(written: string): Range | RangeFault {
  const text = oneLine(written).trim();
  if (text.includes('||')) {
    return { fault: '`||` is not supported', hint: 'write one range that spans the versions, such as `>=1.2, <3`' };
  }
  if (/\s-\s/.test(text)) {
    return { fault: 'hyphen ranges are not supported', hint: 'write both bounds, such as `>=1.2, <=2.3`' };
  }
  let range: Range = anyRange;
  for (const word of text
    .replace(/\s+/g, ' ')
    .replace(/(?<=[\^~<>=]) /g, '')
    .split(/ ?, ?| /)) {
    const comparator = parseComparator(word);
    if (!comparator) {
      const fault = word === '' ? 'a version is missing' : `\`${word}\` is not a version or a comparison`;
      return { fault, hint: 'write a range such as `^1.2`, `~1.2.3`, `>=1.2, <2`, `=1.2.3` or `*`' };
    }
    range = intersectRanges(range, comparator);
  }
  return { ...range, text };
}

/** For ranges that the program spells itself. */
export function rangeOf(text: string): Range {
  const range = parseRange(text);
  if ('fault' in range) throw new Error(`\`${text}\` is not a range: ${range.fault}`);
  return range;
}

/** Whether the version lies between the bounds, be it a pre-release or not. */
export function withinBounds(range: Range, version: Version): boolean {
  return !isBelow(range, version) && !isAbove(range, version);
}

export function fits(range: Range, version: Version): boolean {
  return withinBounds(range, version) && (range.namesPrerelease || !version.isPrerelease);
}

export function isBelow({ lower }: Range, version: Version): boolean {
  return lower !== undefined && compareVersions(version, lower.version) < (lower.inclusive ? 0 : 1);
}

export function isAbove({ upper }: Range, version: Version): boolean {
  return upper !== undefined && compareVersions(version, upper.version) > (upper.inclusive ? 0 : -1);
}

export function intersectRanges(a: Range, b: Range): Range {
  return {
    text: a === anyRange ? b.text : `${a.text}, ${b.text}`,
    lower: tighter(a.lower, b.lower, 1),
    upper: tighter(a.upper, b.upper, -1),
    namesPrerelease: a.namesPrerelease || b.namesPrerelease,
  };
}

export function rangesOverlap(a: Range, b: Range): boolean {
  const { lower, upper } = intersectRanges(a, b);
  if (!lower || !upper) return true;
  return compareVersions(lower.version, upper.version) < (lower.inclusive && upper.inclusive ? 1 : 0);
}

/** The one version that an `=1.2.3` range pins. */
export function pinnedVersion({ lower, upper }: Range): Version | undefined {
  return lower?.inclusive && upper?.inclusive && compareVersions(lower.version, upper.version) === 0
    ? lower.version
    : undefined;
}

/** The same for two spellings of one range, such as `1.2` and `^1.2.0`. */
export function rangeKey({ lower, upper, namesPrerelease }: Range): string {
  const from = lower ? `${lower.inclusive ? '[' : '('}${lower.version.text}` : '(';
  const to = upper ? `${upper.version.text}${upper.inclusive ? ']' : ')'}` : ')';
  return `${from},${to}${namesPrerelease ? 'pre' : ''}`;
}

function tighter(a: Bound | undefined, b: Bound | undefined, direction: 1 | -1): Bound | undefined {
  if (!a || !b) return a ?? b;
  const order = compareVersions(a.version, b.version) * direction;
  return order > 0 || (order === 0 && !a.inclusive) ? a : b;
}

const comparatorPattern = /^(\^|~|<=|>=|<|>|=)?(\d+(?:\.\d+){0,2})((?:\.[*xX]){0,2})(-[\w.-]+)?(\+[\w.-]+)?$/;

function parseComparator(text: string): Range | undefined {
  if (/^[*xX]$/.test(text)) return anyRange;
  const [, sign, digits, wildcards = '', prerelease = '', build] = comparatorPattern.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const given = digits.split('.');
  const isComplete = given.length === 3;
  if (given.length + wildcards.length / 2 > 3 || (!isComplete && (prerelease || build))) return undefined;

  const padded = (parts: readonly (string | number)[]): string => [...parts, 0, 0].slice(0, 3).join('.');
  const floor = parseVersion(padded(given) + prerelease);
  if (!floor) return undefined;
  // `-0` is the lowest pre-release, so an upper bound that ends in it leaves all of them out.
  const ceiling = (place: number): Version | undefined =>
    parseVersion(`${padded([...given.slice(0, place), Number(given[place]) + 1])}-0`);
  const between = (lower: Bound | undefined, upper: Bound | undefined): Range => ({
    text,
    lower,
    upper,
    namesPrerelease: floor.isPrerelease,
  });
  const last = given.length - 1;
  const atFloor = inclusive(floor);

  switch (sign ?? (wildcards ? '=' : '^')) {
    case '>=':
      return between(atFloor, undefined);
    case '>':
      return between(isComplete ? exclusive(floor) : inclusive(ceiling(last)), undefined);
    case '<':
      return between(undefined, exclusive(floor.isPrerelease ? floor : parseVersion(`${floor.text}-0`)));
    case '<=':
      return between(undefined, isComplete ? atFloor : exclusive(ceiling(last)));
    case '=':
      return between(atFloor, isComplete ? atFloor : exclusive(ceiling(last)));
    case '~':
      return between(atFloor, exclusive(ceiling(Math.min(last, 1))));
    default: {
      const firstNonZero = given.findIndex((part) => part !== '0');
      return between(atFloor, exclusive(ceiling(firstNonZero < 0 ? last : firstNonZero)));
    }
  }
}

function inclusive(version: Version | undefined): Bound | undefined {
  return version && { version, inclusive: true };
}

function exclusive(version: Version | undefined): Bound | undefined {
  return version && { version, inclusive: false };
}
