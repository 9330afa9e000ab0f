import { ProblemError } from '../../protocol/problem';
import type { SettingSources } from '../io/registry/settings';
import { RegistrySources } from '../io/registry/sources';
import type { Context } from './context';
import { isOffline } from './offline';
import { openProject, settingSourcesOf } from './project';

/** What settles a request's registries. Inside a project its manifests have a say; outside one, the rest applies. */
export function settingSources(context: Context): SettingSources {
  const { cwd, env, registry: registryFlag } = context;
  try {
    const { workspace, stored } = openProject(context);
    return settingSourcesOf(context, workspace, stored);
  } catch (error) {
    if (error instanceof ProblemError && error.problem.code === 'M057_RESOLVE_E002') return { cwd, env, registryFlag };
    throw error;
  }
}

/** Direct access to folders and servers, with no failover. */
export function openSources(context: Context): RegistrySources {
  const { daemon, cwd, env, registry: registryFlag } = context;
  return new RegistrySources(daemon.registries, context, { cwd, env, registryFlag, offline: isOffline(context) });
}
