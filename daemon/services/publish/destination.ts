import type { PackageName } from '../../core/model/name';
import { registryFor } from '../../core/model/registry-name';
import type { PackageIndex } from '../../core/model/release';
import { PrivateNames } from '../../io/registry/private-names';
import { type Endpoint, endpointsOf, type RegistrySettings } from '../../io/registry/settings';
import { withChosenMembers } from '../../io/workspace/chosen-members';
import { readWorkspace } from '../../io/workspace/read-workspace';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { openSources } from '../../project/registry-access';
import { memberToPack } from '../pack';

/** The alternate that is named, else the registry that owns the scope, else the default one. Never a mirror by itself. */
export function destinationOf(settings: RegistrySettings, name: PackageName, to: string | undefined): Endpoint {
  const registry = to ?? registryFor(settings, name);
  if (to === undefined) new PrivateNames(settings, settings.sources).checkRoute(registry, name);
  return endpointsOf(settings, registry)[0];
}

/** Its manifest's warnings come when the registries' settings are read. */
export function currentMember({ signal, cwd, env, members }: Context): LocalPackage {
  return memberToPack(withChosenMembers(readWorkspace({ signal, report: () => {} }, cwd, env), cwd, members));
}

/** As the registry itself has it at this moment. */
export async function currentIndex(context: Context, { address }: Endpoint, name: PackageName): Promise<PackageIndex> {
  return (await openSources(context).at(address).index(name, true)).index;
}
