// Version numbers by Cargo's rules, under which the first part that is not zero plays the role of the major.

import inc from 'semver/functions/inc';
import type { ApiChange, Bump } from '../../../protocol/api/api';
import { caretClass, compareVersions, parseVersion, type Version } from '../model/version';

/** As for a package at 1.0 or later. */
export function requiredBump(changes: readonly ApiChange[]): Bump {
  return changes.some(({ breaking }) => breaking) ? 'major' : changes.length > 0 ? 'minor' : 'patch';
}

/** Whether going from one version to the other announces such a change. A pre-release has promised nothing. */
export function isEnough(from: Version, to: Version, required: Bump): boolean {
  if (required === 'patch') return true;
  if (compareVersions(to, from) <= 0) return false;
  if (from.isPrerelease || caretClass(from) !== caretClass(to)) return true;
  return required === 'minor' && (from.major === 0 || to.minor > from.minor);
}

/** The lowest version after `from` that is enough. */
export function versionCalledFor(from: Version, required: Bump): Version {
  if (from.isPrerelease || required === 'patch') return bumped(from, 'patch');
  if (from.major > 0) return bumped(from, required);
  return bumped(from, required === 'major' && from.minor > 0 ? 'minor' : 'patch');
}

/** Raises that very part, also below 1.0. */
export function bumped(from: Version, part: Bump): Version {
  const version = parseVersion(inc(from.text, part) ?? '');
  if (!version) throw new Error(`${from.text} has no next ${part} version`);
  return version;
}
