import type { CheckedParamsOf } from '../../../protocol/method';
import type { Permissions, permissionsMethod } from '../../../protocol/programs/capabilities';
import { selectPackages } from '../../core/lockfile/select';
import { type Capability, denoPermissionsOf } from '../../core/model/capability';
import { sortedUnique } from '../../core/model/collections';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';
import { selectionOf } from '../../project/selection';
import { memberNamed } from './build';

/** What the members and all that they need at run time declare, or may use as an exception. */
export async function permissions(
  context: Context,
  params: CheckedParamsOf<typeof permissionsMethod>,
): Promise<Permissions> {
  const project = openProject(context);
  const { workspace } = project;
  const members =
    params.package === undefined
      ? workspace.chosen?.map(({ name }) => name)
      : [memberNamed(workspace, params.package).name];
  const selection = { ...selectionOf(workspace, { ...params, noDev: true, platform: 'all' }), members };
  const manifests = [workspace.rootManifest, ...workspace.members.map(({ manifest }) => manifest)];
  const excepted = (name: string): Capability[] => manifests.flatMap((it) => it.capabilityExceptions.get(name) ?? []);
  const packages = [...selectPackages(await currentLock(context, project), selection).values()]
    .map(({ locked: { name, version, capabilities } }) => ({
      name,
      version: version.text,
      required: sortedUnique([...capabilities, ...excepted(name)]),
    }))
    .filter(({ required }) => required.length > 0);
  const required = sortedUnique(packages.flatMap((each) => each.required));
  return { required, denoFlags: denoPermissionsOf(required).map((name) => `--allow-${name}`), packages };
}
