import compare from 'semver/functions/compare';
import parse from 'semver/functions/parse';

/** A SemVer 2.0.0 version. It is plain data, so caches can hold it as it is. */
export interface Version {
  /** As written, with any build metadata. */
  readonly text: string;
  readonly major: number;
  readonly minor: number;
  readonly patch: number;
  readonly isPrerelease: boolean;
}

export function parseVersion(text: string): Version | undefined {
  // The library forgives a leading `v` and spaces; a version in a lock or an index must have one spelling.
  const parsed = /^\d\S*$/.test(text) ? parse(text) : null;
  if (!parsed) return undefined;
  const { major, minor, patch, prerelease } = parsed;
  return { text, major, minor, patch, isPrerelease: prerelease.length > 0 };
}

/** SemVer precedence. Build metadata never matters. */
export function compareVersions(a: Version, b: Version): number {
  const byNumbers = a.major - b.major || a.minor - b.minor || a.patch - b.patch;
  if (byNumbers !== 0) return byNumbers;
  if (a.isPrerelease && b.isPrerelease) return compare(a.text, b.text);
  return Number(b.isPrerelease) - Number(a.isPrerelease);
}

/** Positive where `a` is the better choice: stable before pre-release, then the highest. */
export function comparePreference(a: Version, b: Version): number {
  return Number(b.isPrerelease) - Number(a.isPrerelease) || compareVersions(a, b);
}

/** What all versions that a caret range calls compatible have in common: `1`, `0.4` or `0.0.3`. */
export function caretClass({ major, minor, patch }: Version): string {
  if (major > 0) return `${major}`;
  return minor > 0 ? `0.${minor}` : `0.0.${patch}`;
}

export function withoutBuild(version: Version): string {
  return version.text.replace(/\+.*/, '');
}
