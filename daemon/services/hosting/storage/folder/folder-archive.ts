import { readFileSync } from 'node:fs';
import { utimes } from 'node:fs/promises';
import { type AbsolutePath, absolutePath } from '../../../../core/model/path';
import { namesIn, readingIfPresent } from '../../../../io/platform/files';
import {
  advisoryFilePattern,
  advisoryIndexPath,
  configPath,
  feedPath,
  indexPath,
} from '../../../../io/registry/layout';
import { type Archive, type NamedIndexFile, type Records, targetChanged } from '../archive';
import type { RegistryStorage, StoredFile } from '../storage';
import type { FolderDatabase } from './folder-database';
import { withRegistryLock, writeShared } from './shared-folder';

export class FolderArchive implements Archive {
  constructor(
    private readonly signal: AbortSignal,
    private readonly folder: AbsolutePath,
    private readonly storage: RegistryStorage,
    private readonly database: FolderDatabase,
  ) {}

  async looseFiles(): Promise<string[]> {
    const byId = absolutePath(this.folder, 'advisories/by-id');
    const advisories = namesIn(byId)
      .filter((file) => advisoryFilePattern.test(file))
      .map((file) => `advisories/by-id/${file}`);
    return [...advisories, advisoryIndexPath, configPath];
  }

  async records(): Promise<Records> {
    return {
      ownership: this.database.rows('SELECT key, record FROM ownership'),
      spentTokens: this.database.rows('SELECT id, keep_until AS keepUntil FROM spent_tokens'),
    };
  }

  storedFeed(): Promise<StoredFile | undefined> {
    return this.storage.file(feedPath);
  }

  async putFile(path: string, content: Buffer, modifiedAt: Date): Promise<void> {
    await writeShared(this.folder, { path, content });
    await utimes(absolutePath(this.folder, path), modifiedAt, modifiedAt);
  }

  putIndexes(files: readonly NamedIndexFile[]): Promise<void> {
    return withRegistryLock(this.signal, this.folder, async () => {
      for (const { name, replaces } of files) {
        if ((await this.storage.indexFile(name))?.digest !== replaces) throw targetChanged();
      }
      await Promise.all(files.map(({ name, bytes, modifiedAt }) => this.putFile(indexPath(name), bytes, modifiedAt)));
    });
  }

  extendFeed(offset: number, bytes: Buffer): Promise<void> {
    const path = absolutePath(this.folder, feedPath);
    return withRegistryLock(this.signal, this.folder, async () => {
      const past = readingIfPresent(path, () => readFileSync(path)) ?? Buffer.alloc(0);
      if (past.length !== offset) throw targetChanged();
      await writeShared(this.folder, { path: feedPath, content: Buffer.concat([past, bytes]) });
    });
  }
}
