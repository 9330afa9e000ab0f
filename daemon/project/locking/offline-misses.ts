import { ProblemError } from '../../../protocol/problem';
import { sortedUnique } from '../../core/model/collections';
import type { Dependency } from '../../core/model/dependency';
import { fits } from '../../core/model/range';
import { registryFor } from '../../core/model/registry-name';
import { localPackagesOf } from '../../io/workspace/workspace';
import { isOfflineMiss } from '../offline';
import type { Project } from '../project';

/** Solving stops at the first index file that is not cached. This goes on to name all the others that can be known of. */
export async function withAllOfflineMisses<Result>(project: Project, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const missing = isOfflineMiss(error) ? await missingIndexes(project) : [];
    if (!isOfflineMiss(error) || missing.length < 2) throw error;
    const message = [`the index files of ${missing.length} packages are not available offline`, ...missing].join('\n');
    throw new ProblemError({ ...error.problem, message }, { cause: error });
  }
}

async function missingIndexes({ workspace, catalog, stored }: Project): Promise<string[]> {
  const locked = new Set(stored?.lock?.packages.map(({ name, version }) => `${name} ${version.text}`));
  const declared = localPackagesOf(workspace).flatMap(({ release }) => release.dependencies);
  const pending = declared.map((dependency): [Dependency, string] => [dependency, 'default']);
  const seen = new Set<string>();
  const missing: string[] = [];
  for (const [{ name, range, origin }, declaredIn] of pending) {
    if (origin.kind !== 'registry' || seen.has(name)) continue;
    seen.add(name);
    const registry = registryFor(catalog, name, origin.registry ?? declaredIn);
    try {
      const fitting = (await catalog.index(registry, name)).releases.filter(({ version }) => fits(range, version));
      const likely = fitting.find(({ version }) => locked.has(`${name} ${version.text}`)) ?? fitting.at(-1);
      for (const dependency of likely?.dependencies ?? [])
        if (!dependency.optional) pending.push([dependency, registry]);
    } catch (error) {
      if (isOfflineMiss(error)) missing.push(name);
    }
  }
  return sortedUnique(missing);
}
