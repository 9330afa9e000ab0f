import type { SourcePackage } from '../../../core/linker/sources';
import { wholeLock } from '../../../core/lockfile/select';
import { getOrAdd } from '../../../core/model/collections';
import { type AbsolutePath, innermost } from '../../../core/model/path';
import { lockedSources, memberSources } from '../../programs';
import type { Analysis } from '../analysis/analyse';
import { ownerOf } from '../packages-named';

const ownersByAnalysis = new WeakMap<Analysis, Map<AbsolutePath, SourcePackage | undefined>>();

/** The member or dependency that holds a file. Finding it takes a walk of the lock, which a keystroke cannot afford. */
export function packageHolding(analysis: Analysis, file: AbsolutePath): SourcePackage | undefined {
  const owners = getOrAdd(ownersByAnalysis, analysis, () => new Map<AbsolutePath, SourcePackage | undefined>());
  return getOrAdd(owners, file, () => findOwner(analysis, file));
}

function findOwner({ project, graph }: Analysis, file: AbsolutePath): SourcePackage | undefined {
  if (!project) return undefined;
  const { workspace, stored } = project;
  // What is installed follows the lock on disk, whatever is being typed in a manifest.
  const lock = stored?.lock ?? graph?.lock;
  const options = { lock, selection: wholeLock, target: 'vm3' } as const;
  const locked = lock && ownerOf(workspace.root, lock, file);
  if (locked && locked.source !== 'workspace') return lockedSources(workspace, locked, options);
  const member = innermost(workspace.members, file);
  return member && memberSources(workspace, member, options);
}
