import type { CallStep } from '../../../protocol/api/api';
import { ProblemError } from '../../../protocol/problem';
import { CallGraph } from '../../core/api/call-graph';
import { loadGraph } from '../../core/linker/module-graph';
import { idOf, type Lock, type LockedPackage } from '../../core/lockfile/lock';
import { wholeLock } from '../../core/lockfile/select';
import { sortedUnique } from '../../core/model/collections';
import { absolutePath } from '../../core/model/path';
import { type Target, targets } from '../../core/model/target';
import { depsPath } from '../../io/store/deps-folder';
import { localPackagesOf } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import type { Project } from '../../project/project';
import { needsFetching, packageFolder } from '../install';
import { memberSources, onDiskOf, type PackageOnDisk, SourceFiles } from '../programs';
import { MemorySources } from './memory-sources';
import { allModulesOf } from './own-modules';
import { textsOfLocked } from './package-texts';

export interface Reach {
  /** `null` where that cannot be known. */
  readonly called: boolean | null;
  readonly path?: readonly CallStep[];
  readonly whyUnknown?: string;
  /** Whether the package has none of the functions, as where an advisory misspells them. */
  readonly namesNothing?: boolean;
}

export type Reachability = (locked: LockedPackage, functions: readonly string[]) => Reach;

/** Reads the project and every package that it may import, for each target on which some package differs. */
export async function readReachability(context: Context, project: Project, lock: Lock): Promise<Reachability> {
  const { workspace } = project;
  const disk = new SourceFiles(context.daemon.links, project.options.overlay);
  const sources = new MemorySources(absolutePath(depsPath(workspace.root)), disk);
  const opened = new Map<string, PackageOnDisk>();
  const gaps: string[] = [];
  const noteGap = (error: unknown): void => {
    if (!(error instanceof ProblemError)) throw error;
    gaps.push(error.message.split('\n', 1).join());
  };

  const fetched = lock.packages.filter(needsFetching).map((locked) => ({ locked }));
  await forEachPackage(context, 'Reading', fetched, async ({ locked }) => {
    const directory = packageFolder(workspace.root, lock, locked);
    // Only a package that is imported leaves a gap, and the graph tells of that.
    await textsOfLocked(context, project, locked)
      .then((texts) => opened.set(idOf(locked), sources.add(directory, texts, locked.version)))
      .catch((error: unknown) => error instanceof ProblemError || Promise.reject(error));
  });

  const all = [...opened.values(), ...localPackagesOf(workspace).map(onDiskOf)];
  const ofEdges = lock.packages.flatMap(({ dependencies }) => dependencies.flatMap(({ only }) => only));
  const named = [...all.flatMap(({ section }) => [...section.targetSettings.keys()]), ...ofEdges.flatMap(targetIn)];
  const graphs = sortedUnique<Target>(['vm3', ...named]).map((target) => {
    const options = { lock, selection: wholeLock, target, open: (locked: LockedPackage) => opened.get(idOf(locked)) };
    const owners = (workspace.chosen ?? workspace.members).map((member) => memberSources(workspace, member, options));
    const isOwn = ({ owner }: { owner: { name?: string } }): boolean => owners.some(({ name }) => name === owner.name);
    const roots = owners.flatMap((owner) => {
      try {
        return allModulesOf(disk, sources, owner);
      } catch (error) {
        noteGap(error);
        return [];
      }
    });
    const { modules, problems, absent } = loadGraph(sources, roots, (_, module) => isOwn(module));
    // An import that fails hides its module's top-level code. One that is switched off for a target runs nothing there.
    const hiding = problems.filter(({ code }) => code !== 'M057_RESOLVE_E004' && code !== 'M057_LINK_E004');
    gaps.push(
      ...absent.map((name) => `the files of \`${name}\` are not at hand`),
      ...hiding.map(({ message }) => message),
    );
    return new CallGraph(modules, isOwn);
  });
  return (locked, functions) => reachOf(graphs, gaps, idOf(locked), functions);
}

function targetIn(condition: string): Target[] {
  return targets.filter((target) => condition.split('/').includes(target));
}

function reachOf(
  graphs: readonly CallGraph[],
  gaps: readonly string[],
  id: string,
  functions: readonly string[],
): Reach {
  const path = graphs.map((graph) => graph.pathTo(id, functions)).find(Boolean);
  if (path) return { called: true, path };
  const opaque = graphs.find((graph) => graph.opaque)?.opaque;
  const place = opaque?.path.at(-1);
  const whyUnknown =
    gaps[0] ?? (opaque && `${opaque.reason}, in ${place?.item ? `\`${place.item}\` of ` : ''}\`${place?.package}\``);
  if (whyUnknown) return { called: null, whyUnknown };
  const loaded = graphs.filter((graph) => graph.holds(id));
  const isNamed = loaded.some((graph) => functions.some((item) => graph.declares(id, item)));
  return { called: false, namesNothing: loaded.length > 0 && !isNamed };
}
