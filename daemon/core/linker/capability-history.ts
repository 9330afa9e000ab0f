import type { Capability } from '../model/capability';
import type { Release } from '../model/release';
import { compareVersions, type Version } from '../model/version';

export interface Addition {
  readonly capability: Capability;
  readonly version: Version;
  readonly after: Version;
  readonly step: 'major' | 'minor' | 'patch';
}

/**
 * The releases that lead up to `current`, oldest first. They start at `since`, or else at the last release before its
 * minor version. Pre-releases promise nothing and yanked ones were withdrawn, so neither is held against it.
 */
export function historyOf<R extends Release>(releases: readonly R[], current: R, since?: Version): R[] {
  const earlier = releases
    .filter(({ version, published }) => !version.isPrerelease && !published?.yanked)
    .filter(({ version }) => compareVersions(version, current.version) < 0)
    .sort((a, b) => compareVersions(a.version, b.version));
  if (since && compareVersions(since, current.version) >= 0) return [current];
  const start = earlier.findLastIndex(({ version }) =>
    since ? compareVersions(version, since) <= 0 : stepBetween(version, current.version) !== 'patch',
  );
  return [...earlier.slice(Math.max(start, 0)), current];
}

/** When each capability that the last release requires came in, if that was within the history. */
export function additionsIn(history: readonly Release[]): Addition[] {
  return (history.at(-1)?.capabilities ?? []).flatMap((capability) => {
    const index = history.findLastIndex(({ capabilities }) => !capabilities.includes(capability));
    const [after, version] = [history[index]?.version, history[index + 1]?.version];
    return after && version ? [{ capability, version, after, step: stepBetween(after, version) }] : [];
  });
}

/** Each 0.0.x is a breaking release of its own. */
export function stepBetween(a: Version, b: Version): Addition['step'] {
  if (a.major !== b.major || (a.major === 0 && a.minor === 0 && b.minor === 0)) return 'major';
  return a.minor === b.minor ? 'patch' : 'minor';
}

/** Either of these lets a package do anything at all. */
export function isHighBlast(capability: Capability): boolean {
  return capability === 'ffi' || capability === 'proc.spawn';
}

/** Mochi runs no such file, but the tools of another ecosystem may. */
export function isBuildScript(path: string): boolean {
  return /^build|(^|\/)(configure[^/]*$|m4\/)/i.test(path);
}
