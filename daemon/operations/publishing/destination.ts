import type { PackageName } from '../../model/name';
import type { PackageIndex } from '../../model/release';
import { registryFor } from '../../registry/catalog';
import { type Endpoint, endpointsOf, type RegistrySettings } from '../../registry/settings';
import { readWorkspace } from '../../workspace/read-workspace';
import type { LocalPackage } from '../../workspace/workspace';
import type { Context } from '../context';
import { memberToPack } from '../packing/pack';
import { openSites } from '../registry/access';

/** The alternate that is named, else the registry that owns the scope, else the default one. Never a mirror by itself. */
export function destinationOf(settings: RegistrySettings, name: PackageName, to: string | undefined): Endpoint {
  return endpointsOf(settings, to ?? registryFor(settings, name))[0];
}

/** Its manifest's warnings come when the registries' settings are read. */
export function currentMember({ signal, cwd, env }: Context): LocalPackage {
  return memberToPack(readWorkspace({ signal, report: () => {} }, cwd, env));
}

/** As the registry itself has it at this moment. */
export async function currentIndex(context: Context, { address }: Endpoint, name: PackageName): Promise<PackageIndex> {
  return (await openSites(context).at(address).index(name, true)).index;
}
