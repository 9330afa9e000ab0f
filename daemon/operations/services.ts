import { type AbsolutePath, absolutePath } from '../model/path';
import { CacheDatabase } from '../platform/cache-database';

/** What stays warm between requests. Each part only makes answers faster, and none may change one. */
export interface Services {
  readonly home: AbsolutePath;
  readonly database: CacheDatabase;
  close(): Promise<void>;
}

export function openServices(home: AbsolutePath, build: string, onCacheFault: (error: unknown) => void): Services {
  const database = new CacheDatabase(absolutePath(home, 'cache.sqlite'), build, onCacheFault);
  return {
    home,
    database,
    async close() {
      database.close();
    },
  };
}
