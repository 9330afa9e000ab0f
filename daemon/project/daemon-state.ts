import { LinkCache } from '../core/linker/link-cache';
import { type AbsolutePath, absolutePath } from '../core/model/path';
import { CacheDatabase } from '../io/platform/cache-database';
import { RegistryCaches } from '../io/registry/caches';
import { TreeWatcher } from '../io/store/tree-watcher';
import { ProjectWatches } from '../io/workspace/watching/project-watches';
import { ResolutionCache } from './locking/resolution-cache';

/** What stays warm between requests. Each part only makes answers faster, and none may change one. */
export interface DaemonState {
  readonly home: AbsolutePath;
  readonly database: CacheDatabase;
  readonly registries: RegistryCaches;
  readonly resolutions: ResolutionCache;
  readonly links: LinkCache;
  readonly watches: ProjectWatches;
  readonly trees: TreeWatcher;
  /** Makes `close` wait for work that outlasts its request, such as a server's last replies. */
  closeAfter(work: Promise<unknown>): void;
  close(): Promise<void>;
}

export function openDaemonState(
  home: AbsolutePath,
  build: string,
  onCacheFault: (error: unknown) => void,
): DaemonState {
  const database = new CacheDatabase(absolutePath(home, 'cache.sqlite'), build, onCacheFault);
  const registries = new RegistryCaches(database);
  const watches = new ProjectWatches();
  const trees = new TreeWatcher();
  const outlasting: Promise<unknown>[] = [];
  return {
    home,
    database,
    registries,
    resolutions: new ResolutionCache(database),
    links: new LinkCache(),
    watches,
    trees,
    closeAfter: (work) => void outlasting.push(work),
    async close() {
      await Promise.allSettled(outlasting);
      await Promise.all([watches.close(), trees.close()]);
      await registries.close();
      database.close();
    },
  };
}
