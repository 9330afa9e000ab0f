import { usageError } from '../../../protocol/failure';
import { isPackageName, nameHint, type PackageName } from '../../core/model/name';
import type { PackageIndex } from '../../core/model/release';
import { type IndexLine, indexLineOf } from '../../io/registry/index-line';
import { checkedRegistryFor, PrivateNames } from '../../io/registry/private-names';
import { type Endpoint, endpointsOf, type RegistrySettings, readRegistrySettings } from '../../io/registry/settings';
import { withChosenMembers } from '../../io/workspace/chosen-members';
import { readWorkspace } from '../../io/workspace/read-workspace';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { openSources, settingSources } from '../../project/registry-access';
import { memberToPack } from '../pack';

/** The alternate that is named, else the registry that owns the scope, else the default one. Never a mirror by itself. */
export function destinationOf(settings: RegistrySettings, name: PackageName, to: string | undefined): Endpoint {
  return endpointsOf(settings, to ?? checkedRegistryFor(settings, name))[0];
}

/** For a package, or a scope with its `@`, as a command line names it. */
export function destinationOfName(context: Context, name: string, to: string | undefined): Endpoint {
  const within = /^@[^/]*$/.test(name) ? `${name}/any` : name;
  if (!isPackageName(within)) throw usageError(`\`${name}\` is neither a package nor a scope`, nameHint(name));
  const settings = readRegistrySettings(settingSources(context));
  const own = new PrivateNames(settings, settings.sources).registryOf(within);
  return destinationOf(settings, within, to ?? (own === 'default' ? undefined : own));
}

/** Its manifest's warnings come when the registries' settings are read. */
export function currentMember({ signal, cwd, env, members }: Context): LocalPackage {
  return memberToPack(withChosenMembers(readWorkspace({ signal, report: () => {} }, cwd, env), cwd, members));
}

/** As the registry itself has it at this moment. */
export async function currentIndex(context: Context, { address }: Endpoint, name: PackageName): Promise<PackageIndex> {
  return (await openSources(context).at(address).index(name, true)).index;
}

export async function currentLines(context: Context, endpoint: Endpoint, name: PackageName): Promise<IndexLine[]> {
  return (await currentIndex(context, endpoint, name)).releases.map((release) => indexLineOf(release));
}
