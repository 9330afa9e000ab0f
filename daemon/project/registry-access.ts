import { ProblemError } from '../../protocol/problem';
import type { Catalog } from '../io/registry/catalog';
import { openCatalog } from '../io/registry/open-catalog';
import type { SettingSources } from '../io/registry/settings';
import { RegistrySources } from '../io/registry/sources';
import type { Context } from './context';
import { isOffline } from './offline';
import type { Project } from './project';
import { openProject, settingSourcesOf } from './project';

/** What settles a request's registries. Inside a project its manifests have a say; outside one, the rest applies. */
export function settingSources(context: Context): SettingSources {
  const { cwd, env, registry: registryFlag } = context;
  const project = projectIfAny(context);
  return project ? settingSourcesOf(context, project.workspace, project.stored) : { cwd, env, registryFlag };
}

export function projectIfAny(context: Context): Project | undefined {
  try {
    return openProject(context);
  } catch (error) {
    if (error instanceof ProblemError && error.problem.code === 'M057_RESOLVE_E002') return undefined;
    throw error;
  }
}

/** For a verb that also works outside a project. */
export function catalogFor(context: Context, sources = settingSources(context)): Catalog {
  return openCatalog(context.daemon.registries, context, {
    ...sources,
    offline: isOffline(context),
    revalidate: false,
  });
}

/** Direct access to folders and servers, with no failover. */
export function openSources(context: Context): RegistrySources {
  const { daemon, cwd, env, registry: registryFlag } = context;
  return new RegistrySources(daemon.registries, context, { cwd, env, registryFlag, offline: isOffline(context) });
}
