import { LinkCache } from '../linker/link-cache';
import { type AbsolutePath, absolutePath } from '../model/path';
import { CacheDatabase } from '../platform/cache-database';
import { RegistryCaches } from '../registry/caches';
import { ProjectWatches } from '../workspace/watching/project-watches';
import { Answers } from './resolution/answers';

/** What stays warm between requests. Each part only makes answers faster, and none may change one. */
export interface Services {
  readonly home: AbsolutePath;
  readonly database: CacheDatabase;
  readonly registries: RegistryCaches;
  readonly answers: Answers;
  readonly links: LinkCache;
  readonly watches: ProjectWatches;
  close(): Promise<void>;
}

export function openServices(home: AbsolutePath, build: string, onCacheFault: (error: unknown) => void): Services {
  const database = new CacheDatabase(absolutePath(home, 'cache.sqlite'), build, onCacheFault);
  const registries = new RegistryCaches(database);
  const watches = new ProjectWatches();
  return {
    home,
    database,
    registries,
    answers: new Answers(database),
    links: new LinkCache(),
    watches,
    async close() {
      await watches.close();
      await registries.close();
      database.close();
    },
  };
}
