import type { ApiResult, apiMethod } from '../../../protocol/api/api';
import type { CheckedParamsOf } from '../../../protocol/method';
import { warn } from '../../../protocol/progress';
import { type PackageApi, publicPartOf } from '../../core/api/api';
import type { PackageName } from '../../core/model/name';
import { withinBounds } from '../../core/model/range';
import type { Version } from '../../core/model/version';
import { currentMemberOf } from '../../io/workspace/chosen-members';
import { localPackagesOf } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { findRelease } from '../../project/find-release';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';
import { catalogFor, projectIfAny } from '../../project/registry-access';
import { parseExactSpecifier, type Specifier, withoutAlias } from '../../project/specifier';
import { apiOfLocal, apiOfLocked, apiOfRelease, inRegistry } from './package-api';

export interface VersionedApi {
  readonly name: PackageName;
  readonly version: Version;
  readonly api: PackageApi;
}

export async function listApi(context: Context, params: CheckedParamsOf<typeof apiMethod>): Promise<ApiResult> {
  const { name, version, api } =
    params.package === undefined
      ? workingTreeApi(context)
      : await namedApi(context, parseExactSpecifier(params.package, context));
  for (const { file, reason } of api.unread) warn(context, { message: `\`${file}\` is left out: ${reason}` });
  return { name, version: version.text, items: api.items.map(publicPartOf) };
}

function workingTreeApi(context: Context): VersionedApi {
  const member = currentMemberOf(openProject(context).workspace);
  return { name: member.name, version: member.release.version, api: apiOfLocal(context, member) };
}

/** What the project has under that name, else the registry's best release. A member with a version means a release. */
async function namedApi(context: Context, written: Specifier): Promise<VersionedApi> {
  const project = projectIfAny(context);
  if (!project) return publishedApi(context, written);
  const { name, range } = withoutAlias(project, written);
  const local = localPackagesOf(project.workspace).find((each) => each.name === name);
  if (local && !range) return { name, version: local.release.version, api: apiOfLocal(context, local) };
  const { packages = [] } = local ? {} : await currentLock(context, project);
  const locked = packages.findLast((each) => each.name === name && (!range || withinBounds(range, each.version)));
  if (!locked) return publishedApi(context, { name, range });
  return { name, version: locked.version, api: await apiOfLocked(context, project, locked) };
}

export async function publishedApi(context: Context, specifier: Specifier): Promise<VersionedApi> {
  const { name } = specifier;
  const catalog = catalogFor(context);
  const registry = catalog.registryOf(name);
  const { release } = await findRelease(catalog, registry, specifier);
  const api = await apiOfRelease(context, catalog, inRegistry(registry, name, release));
  return { name, version: release.version, api };
}
