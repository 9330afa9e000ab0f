// What holds for the releases of one package, whoever writes them. `publish` checks it early, and a server again.

import { usageError } from '../../../../protocol/failure';
import { ProblemError } from '../../../../protocol/problem';
import type { Yank } from '../../../../protocol/publish/publishers';
import type { DeprecationChange } from '../../../../protocol/publish/upkeep';
import { stepBetween } from '../../../core/linker/capability-history';
import { listOfLiterals } from '../../../core/model/english-list';
import { isPackageName, type PackageName } from '../../../core/model/name';
import { withinBounds } from '../../../core/model/range';
import type { Deprecation, PublishedRelease, Release } from '../../../core/model/release';
import { compareVersions, parseVersion } from '../../../core/model/version';
import { type IndexLine, timestampOf } from '../../../io/registry/index-line';
import { parseSpecifier } from '../../../project/specifier';
import type { IndexChange } from '../storage/writes';

/** Refuses a new release that would betray those who depend on the earlier ones. */
export function checkAgainstEarlierReleases(
  name: PackageName,
  earlier: readonly PublishedRelease[],
  { version, capabilities }: Release,
  { isSigned }: { readonly isSigned: boolean },
): void {
  const signed = earlier.findLast(({ published }) => published.signer !== undefined);
  if (signed && !isSigned) {
    throw new ProblemError({
      code: 'M057_SIG_E004',
      message: `\`${name}@${signed.version.text}\` is signed, so ${version.text} cannot be published unsigned`,
      hint: "publish it through the registry's server, without `--unsigned`",
    });
  }
  const patched = earlier
    .filter((other) => !other.version.isPrerelease && compareVersions(other.version, version) < 0)
    .filter((other) => stepBetween(other.version, version) === 'patch');
  const previous = patched.findLast(({ published }) => !published.yanked) ?? patched.at(-1);
  const added = capabilities.filter((capability) => !previous?.capabilities.includes(capability));
  if (!previous || added.length === 0) return;
  throw new ProblemError({
    code: 'M057_CAP_E002',
    message: `\`${name}@${version.text}\` is a patch release, and adds ${listOfLiterals(added)} to what ${previous.version.text} requires`,
    hint: `publish it as ${version.major}.${version.minor + 1}.0`,
  });
}

/** None where the line says so already. */
export function yankChanges(
  name: PackageName,
  lines: readonly IndexLine[],
  version: string,
  { undo, reason }: Yank,
  by?: string,
): IndexChange[] {
  const old = lines.find(({ v }) => v === version);
  if (!old) throw noSuchRelease(name, version);
  if (undo ? !old.y : old.y && (reason ?? old.yr) === old.yr) return [];
  const { y: _yanked, yr: _reason, yb: _by, ...line } = old;
  const at = timestampOf(Date.now());
  return [undo ? { line, event: 'unyank', at } : { line: { ...line, y: true, yr: reason, yb: by }, event: 'yank', at }];
}

/** One for each line in the range that does not say so already. */
export function deprecationChanges(
  name: PackageName,
  lines: readonly IndexLine[],
  change: DeprecationChange,
): IndexChange[] {
  const dp = checkDeprecation(name, change);
  const { range } = parseSpecifier(change.range === undefined ? name : `${name}@${change.range}`);
  const inRange = lines.filter(({ v }) => {
    const version = parseVersion(v);
    return version && (!range || withinBounds(range, version));
  });
  if (inRange.length === 0) throw noSuchRelease(name, change.range);
  const at = timestampOf(Date.now());
  return inRange
    .filter((line) => JSON.stringify(line.dp) !== JSON.stringify(dp))
    .map((line) => ({ line: { ...line, dp }, event: dp ? 'deprecate' : 'undeprecate', at }));
}

/** Nothing where it is taken back. */
export function checkDeprecation(
  name: PackageName,
  { message, successor, undo }: DeprecationChange,
): Deprecation | undefined {
  const saysSomething = (message ?? successor) !== undefined;
  if (undo && saysSomething) throw usageError('`--undo` takes no message or successor', 'leave them out');
  if (undo) return undefined;
  if (!saysSomething)
    throw usageError('a deprecation must say why, or what to use', 'give `--message TEXT` or `--successor PACKAGE`');
  if (successor === undefined || (successor !== name && isPackageName(successor)))
    return { message: message ?? '', successor };
  throw usageError(
    `\`${successor}\` cannot be the successor`,
    'name another package, with no version; put a version in `--message`',
  );
}

function noSuchRelease(name: PackageName, wanted: string | undefined): ProblemError {
  const message = `the registry has no \`${wanted === undefined ? name : `${name}@${wanted}`}\``;
  return new ProblemError({ code: 'M057_INDEX_E008', message, hint: `\`mochi pkg info ${name}\` lists its versions` });
}
