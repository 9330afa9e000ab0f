import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { warn } from '../../../protocol/progress';
import { moduleAt } from '../../core/linker/find-module';
import type { Module } from '../../core/linker/module';
import { loadGraph } from '../../core/linker/module-graph';
import type { Lock } from '../../core/lockfile/lock';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { Target } from '../../core/model/target';
import { cellsOf } from '../../core/model/target-matrix';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import { undeclaredByDependencies } from './capability-findings';
import { installSources } from './install-sources';
import { refuseProblems, refuseUnsupported } from './link';
import { SourceFiles } from './source-files';
import { memberSources } from './source-packages';

/**
 * What importing a member loads for a target, with its default features and without tests. Its own module is the last.
 */
export async function loadLibrary(
  context: Context,
  project: Project,
  member: LocalPackage,
  { lock, target, scratch }: { readonly lock: Lock; readonly target: Target; readonly scratch: AbsolutePath },
): Promise<readonly Module[]> {
  const { workspace } = project;
  const selection = { members: [member.name], cells: cellsOf(target), features: ['default'], dev: false };
  const root = absolutePath(await mkdtemp(join(scratch, 'sources-')));
  await installSources(context, project, lock, selection, root);
  const owner = memberSources({ ...workspace, root }, member, { lock, selection, target });
  const files = new SourceFiles(context.daemon.links);
  const entry = moduleAt(files, owner, owner.entry);
  if (!entry) throw new Error(`${member.name} has no entry file`);
  const { modules, problems, warnings } = loadGraph(files, [entry], () => false);
  const undeclared = undeclaredByDependencies(modules, owner, [member.manifest, workspace.rootManifest]);
  for (const warning of [...warnings, ...undeclared.warnings]) warn(context, warning);
  refuseUnsupported(modules, { target });
  refuseProblems([...problems, ...undeclared.problems]);
  return modules;
}
