import { existsSync } from 'node:fs';
import { ProblemError } from '../../../../../protocol/problem';
import type { AbsolutePath } from '../../../../core/model/path';
import { type Database, openSqlite } from '../../../../io/platform/sqlite';
import { giveToOwnerOf } from './shared-folder';

/** The migration from every earlier release: tables are only ever added, so those releases can still open the file. */
const tables = `
  CREATE TABLE IF NOT EXISTS ownership (key TEXT PRIMARY KEY, record TEXT NOT NULL) STRICT;
  CREATE TABLE IF NOT EXISTS spent_tokens (id TEXT PRIMARY KEY, keep_until INTEGER NOT NULL) STRICT;
  CREATE TABLE IF NOT EXISTS tokens (hash TEXT PRIMARY KEY, record TEXT NOT NULL, revoked_at INTEGER) STRICT;`;

/** What is not public of a folder registry. It lies beside the folder, since a static file server would give it away. */
export class FolderDatabase {
  readonly #path: string;
  #database: Database | undefined;

  constructor(private readonly folder: AbsolutePath) {
    this.#path = `${folder}.sqlite`;
  }

  /** Unlike a cache, a damaged one is never replaced: that would hand every name to the first who asks. */
  open(): Database {
    if (this.#database) return this.#database;
    try {
      const isNew = !existsSync(this.#path);
      this.#database = openSqlite(this.#path).exec(tables);
      if (isNew) giveToOwnerOf(this.folder, this.#path);
      return this.#database;
    } catch (cause) {
      const message = `cannot open the registry's database \`${this.#path}\`: ${(cause as Error).message}`;
      const hint = 'make it and its folder writable, or restore it from a backup';
      throw new ProblemError({ code: 'M057_SERVE_E001', message, hint }, { cause });
    }
  }

  /** Reading makes no file, since a folder that is only served need not be writable. */
  rows<Row>(select: string, ...values: unknown[]): Row[] {
    if (!this.#database && !existsSync(this.#path)) return [];
    return this.open()
      .prepare<unknown[], Row>(select)
      .all(...values);
  }

  close(): void {
    this.#database?.close();
  }
}
