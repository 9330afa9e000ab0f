import { apiChangeLine } from '../../../protocol/api/api-lines';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { isEnough, requiredBump } from '../../core/api/bump';
import type { RegistryName } from '../../core/model/registry-name';
import type { PublishedRelease } from '../../core/model/release';
import type { Catalog } from '../../io/registry/catalog';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { compareApis, releaseBefore, releasedApi } from './diff-api';
import { apiOfTexts } from './package-api';
import { textsOfTarball } from './package-texts';

export interface Candidate {
  readonly member: LocalPackage;
  readonly tarball: Uint8Array;
  readonly registry: RegistryName;
  /** Those that the registry has now. */
  readonly releases: readonly PublishedRelease[];
}

const mostLines = 5;

/** Compares a tarball with the release before it. What cannot be judged is never more than a warning. */
export async function checkSemver(context: Context, catalog: Catalog, candidate: Candidate): Promise<void> {
  const { member, tarball, registry, releases } = candidate;
  const { name, manifest } = member;
  const { version } = member.release;
  const level = manifest.package?.semverCheck ?? 'warn';
  const last = releaseBefore(releases, version);
  if (!last || level === 'allow' || isEnough(last.version, version, 'major')) return;

  const old = await releasedApi(context, catalog, registry, member, last).catch((error: unknown) => {
    if (level === 'deny' || !(error instanceof ProblemError)) throw error;
    warn(context, { message: `could not compare the API with that of ${last.version.text}\n${error.message}` });
  });
  if (!old) return;
  const api = apiOfTexts(await textsOfTarball(context.signal, tarball, `${name}@${version.text}`), version);
  const diff = compareApis(old, { name, version, api }, false);
  if (diff.isEnough) return;

  const certain = diff.changes.filter(({ unjudged }) => !unjudged);
  const isCertain = !isEnough(last.version, version, requiredBump(certain));
  const lines = diff.changes.filter(({ breaking }) => breaking || diff.required === 'minor').map(apiChangeLine);
  const fault = {
    message: [
      `\`${name}\` ${version.text} ${isCertain ? 'is' : 'may be'} too low: its API calls for ${diff.calledFor}, a ${diff.required} change from ${diff.from}`,
      ...lines.slice(0, mostLines),
    ].join('\n'),
    hint: `\`mochi pkg api diff\` shows all that changed, and \`mochi pkg version ${diff.calledFor}\` sets the version`,
    ...manifest.placeOf(['package', 'version']),
  };
  if (level === 'deny' && isCertain) throw new ProblemError({ code: 'M057_API_E001', ...fault });
  warn(context, fault);
}
