import { existsSync } from 'node:fs';
import { ProblemError } from '../../../../../protocol/problem';
import type { PackageName } from '../../../../core/model/name';
import type { AbsolutePath } from '../../../../core/model/path';
import { type Database, openSqlite } from '../../../../io/platform/sqlite';
import { onAbort } from '../../../../io/platform/until-aborted';
import type { IndexLine } from '../../../../io/registry/index-line';
import type { Records } from '../archive';
import type { IndexChange, RegistryWrites } from '../writes';
import { storedLines, writeChanges } from './folder-changes';
import { withRegistryLock } from './shared-folder';

const tables = `
  CREATE TABLE IF NOT EXISTS ownership (key TEXT PRIMARY KEY, record TEXT NOT NULL) STRICT;
  CREATE TABLE IF NOT EXISTS spent_tokens (id TEXT PRIMARY KEY, keep_until INTEGER NOT NULL) STRICT;`;

/** The database lies beside the folder and not in it, where a static file server would give it away. */
export class FolderWrites implements RegistryWrites {
  readonly #database: Database;

  /** Stays open until `signal` aborts. */
  constructor(
    private readonly signal: AbortSignal,
    private readonly folder: AbsolutePath,
  ) {
    this.#database = openDatabase(`${folder}.sqlite`);
    onAbort(signal, () => this.#database.close());
  }

  changeIndex(name: PackageName, decide: (lines: readonly IndexLine[]) => IndexChange | undefined): Promise<void> {
    return withRegistryLock(this.signal, this.folder, async () => {
      const change = decide(storedLines(this.folder, name));
      if (change) await writeChanges(this.folder, [{ ...change, name }]);
    });
  }

  async ownership(key: string): Promise<string | undefined> {
    return this.#recordAt(key);
  }

  async changeOwnership(key: string, decide: (record: string | undefined) => string): Promise<void> {
    const replace = this.#database.prepare('REPLACE INTO ownership VALUES (?, ?)');
    this.#database.transaction(() => replace.run(key, decide(this.#recordAt(key)))).immediate();
  }

  async spendToken(id: string, keepUntil: number): Promise<boolean> {
    this.#database.prepare('DELETE FROM spent_tokens WHERE keep_until < ?').run(Date.now());
    const insert = this.#database.prepare('INSERT OR IGNORE INTO spent_tokens VALUES (?, ?)');
    return insert.run(id, Math.ceil(keepUntil)).changes === 1;
  }

  #recordAt(key: string): string | undefined {
    return this.#database.prepare<[string], string>('SELECT record FROM ownership WHERE key = ?').pluck().get(key);
  }
}

export function recordsBeside(folder: AbsolutePath): Records {
  if (!existsSync(`${folder}.sqlite`)) return { ownership: [], spentTokens: [] };
  const database = openDatabase(`${folder}.sqlite`);
  const rows = <Row>(select: string): Row[] => database.prepare<[], Row>(select).all();
  try {
    return {
      ownership: rows('SELECT key, record FROM ownership'),
      spentTokens: rows('SELECT id, keep_until AS keepUntil FROM spent_tokens'),
    };
  } finally {
    database.close();
  }
}

/** Unlike a cache, a damaged one is never replaced: that would hand every name to the first who asks. */
function openDatabase(path: string): Database {
  try {
    return openSqlite(path).exec(tables);
  } catch (cause) {
    const message = `cannot open the registry's database \`${path}\`: ${(cause as Error).message}`;
    const hint = 'make its folder writable, or restore it from a backup';
    throw new ProblemError({ code: 'M057_SERVE_E001', message, hint }, { cause });
  }
}
