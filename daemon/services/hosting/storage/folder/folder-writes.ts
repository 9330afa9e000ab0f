import type { PackageName } from '../../../../core/model/name';
import { type AbsolutePath, absolutePath } from '../../../../core/model/path';
import { readBytes } from '../../../../io/platform/files';
import { advisoryIndexPath } from '../../../../io/registry/layout';
import type { DecideChanges, IndexChange, RegistryWrites } from '../writes';
import { storedLines, writeChanges } from './folder-changes';
import type { FolderDatabase } from './folder-database';
import { withRegistryLock, writeShared } from './shared-folder';

export class FolderWrites implements RegistryWrites {
  constructor(
    private readonly signal: AbortSignal,
    private readonly folder: AbsolutePath,
    private readonly database: FolderDatabase,
  ) {}

  changeIndex(name: PackageName, decide: DecideChanges): Promise<readonly IndexChange[]> {
    return withRegistryLock(this.signal, this.folder, async () => {
      const changes = decide(storedLines(this.folder, name));
      await writeChanges(
        this.folder,
        changes.map((change) => ({ ...change, name })),
      );
      return changes;
    });
  }

  putAdvisory(path: string, content: Buffer, list: (index: Buffer) => Buffer): Promise<void> {
    return withRegistryLock(this.signal, this.folder, () => {
      const index = list(readBytes(absolutePath(this.folder, advisoryIndexPath)) ?? Buffer.alloc(0));
      return writeShared(this.folder, { path, content }, { path: advisoryIndexPath, content: index });
    });
  }

  async ownership(key: string): Promise<string | undefined> {
    return this.#recordAt(key);
  }

  async changeOwnership(key: string, decide: (record: string | undefined) => string): Promise<void> {
    const database = this.database.open();
    const replace = database.prepare('REPLACE INTO ownership VALUES (?, ?)');
    database.transaction(() => replace.run(key, decide(this.#recordAt(key)))).immediate();
  }

  async spendToken(id: string, keepUntil: number): Promise<boolean> {
    const database = this.database.open();
    database.prepare('DELETE FROM spent_tokens WHERE keep_until < ?').run(Date.now());
    const insert = database.prepare('INSERT OR IGNORE INTO spent_tokens VALUES (?, ?)');
    return insert.run(id, Math.ceil(keepUntil)).changes === 1;
  }

  #recordAt(key: string): string | undefined {
    return this.database.rows<{ record: string }>('SELECT record FROM ownership WHERE key = ?', key)[0]?.record;
  }
}
