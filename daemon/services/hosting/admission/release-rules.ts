// What holds for the releases of one package, whoever writes them. `publish` checks it early, and a server again.

import { ProblemError } from '../../../../protocol/problem';
import type { Yank } from '../../../../protocol/publish/publishers';
import { stepBetween } from '../../../core/linker/capability-history';
import { listOfLiterals } from '../../../core/model/english-list';
import type { PackageName } from '../../../core/model/name';
import type { PublishedRelease, Release } from '../../../core/model/release';
import { compareVersions } from '../../../core/model/version';
import { type IndexLine, timestampOf } from '../../../io/registry/index-line';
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

/** Nothing where the line says so already. */
export function yankChange(
  name: PackageName,
  lines: readonly IndexLine[],
  version: string,
  { undo, reason }: Yank,
): IndexChange | undefined {
  const old = lines.find(({ v }) => v === version);
  if (!old) {
    const hint = `\`mochi pkg info ${name}\` lists its versions`;
    throw new ProblemError({ code: 'M057_INDEX_E008', message: `the registry has no \`${name}@${version}\``, hint });
  }
  if (undo ? !old.y : old.y && (reason ?? old.yr) === old.yr) return undefined;
  const { y: _yanked, yr: _reason, ...line } = old;
  const at = timestampOf(Date.now());
  return undo ? { line, event: 'unyank', at } : { line: { ...line, y: true, yr: reason }, event: 'yank', at };
}
