import type { ApiDiffResult, apiDiffMethod } from '../../../protocol/api/api';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { isEnough, requiredBump, versionCalledFor } from '../../core/api/bump';
import { diffApi, withoutSubject } from '../../core/api/diff';
import type { RegistryName } from '../../core/model/registry-name';
import type { PublishedRelease } from '../../core/model/release';
import { compareVersions, type Version } from '../../core/model/version';
import type { Catalog } from '../../io/registry/catalog';
import { currentMemberOf } from '../../io/workspace/chosen-members';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { openProject } from '../../project/project';
import { parseExactSpecifier, type Specifier } from '../../project/specifier';
import { publishedApi, type VersionedApi } from './list-api';
import { apiOfLocal, apiOfRelease, inRegistry } from './package-api';

export async function apiDiff(context: Context, params: CheckedParamsOf<typeof apiDiffMethod>): Promise<ApiDiffResult> {
  const [first, second, ...more] = params.packages;
  if (more.length > 0) throw usageError('`api diff` compares two releases', 'name at most two');
  if (first !== undefined && second !== undefined) {
    const old = await publishedApi(context, releaseNamed(context, first));
    return compareApis(old, await publishedApi(context, releaseNamed(context, second, old.name)), false);
  }
  const { workspace, catalog } = openProject(context, { revalidate: true });
  const named = first === undefined ? undefined : releaseNamed(context, first);
  const member = workspace.members.find(({ name }) => name === named?.name) ?? currentMemberOf(workspace);
  if (named && named.name !== member.name) {
    const hint = `name two of its releases, as in \`mochi pkg api diff ${named.name}@1.0.0 ${named.name}@2.0.0\``;
    throw usageError(`\`${named.name}\` is not a member, so it has no working tree to compare with`, hint);
  }
  const diff = named?.range
    ? compareApis(await publishedApi(context, named), versionedApiOf(context, member), true)
    : await diffWithLastRelease(context, catalog, member);
  if (diff) return diff;
  const message = `\`${member.name}\` has no release to compare with`;
  throw new ProblemError({
    code: 'M057_API_E002',
    message,
    hint: '`mochi pkg api` lists what the first one would offer',
  });
}

/** A bare version is one of the other release's package, or of the working tree's. */
function releaseNamed(context: Context, text: string, name?: string): Specifier {
  if (!/^\d+\.\d/.test(text)) return parseExactSpecifier(text, context);
  return parseExactSpecifier(`${name ?? currentMemberOf(openProject(context).workspace).name}@${text}`, context);
}

/** Nothing for a package that was never published. */
export async function diffWithLastRelease(
  context: Context,
  catalog: Catalog,
  member: LocalPackage,
): Promise<ApiDiffResult | undefined> {
  const registry = catalog.registryOf(member.name);
  const { releases } = await catalog.index(registry, member.name);
  const last = releaseBefore(releases, member.release.version) ?? releases.at(-1);
  if (!last) return undefined;
  return compareApis(
    await releasedApi(context, catalog, registry, member, last),
    versionedApiOf(context, member),
    true,
  );
}

/** What users upgrade from: the best release up to a version, so that a backport meets its own line. */
export function releaseBefore(releases: readonly PublishedRelease[], version: Version): PublishedRelease | undefined {
  const earlier = releases.filter((release) => compareVersions(release.version, version) <= 0);
  return earlier.findLast(({ published }) => !published.yanked) ?? earlier.at(-1);
}

export async function releasedApi(
  context: Context,
  catalog: Catalog,
  registry: RegistryName,
  { name }: LocalPackage,
  release: PublishedRelease,
): Promise<VersionedApi> {
  return {
    name,
    version: release.version,
    api: await apiOfRelease(context, catalog, inRegistry(registry, name, release)),
  };
}

export function compareApis(old: VersionedApi, next: VersionedApi, isWorkingTree: boolean): ApiDiffResult {
  const changes = diffApi(old.api, next.api).map(withoutSubject);
  const required = requiredBump(changes);
  return {
    name: next.name,
    from: old.version.text,
    to: next.version.text,
    isWorkingTree,
    required,
    calledFor: versionCalledFor(old.version, required).text,
    isEnough: isEnough(old.version, next.version, required),
    changes,
  };
}

function versionedApiOf(context: Context, member: LocalPackage): VersionedApi {
  return { name: member.name, version: member.release.version, api: apiOfLocal(context, member) };
}
