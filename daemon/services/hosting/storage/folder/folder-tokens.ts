import { rowOf, type StoredToken, type TokenRow, type TokenStore, tokenOf } from '../tokens';
import type { FolderDatabase } from './folder-database';

export class FolderTokens implements TokenStore {
  constructor(private readonly database: FolderDatabase) {}

  async find(hash: string): Promise<StoredToken | undefined> {
    return this.database.rows<TokenRow>('SELECT * FROM tokens WHERE hash = ?', hash).map(tokenOf)[0];
  }

  async all(): Promise<StoredToken[]> {
    return this.database.rows<TokenRow>('SELECT * FROM tokens').map(tokenOf);
  }

  async save(token: StoredToken): Promise<void> {
    const { hash, record, revoked_at } = rowOf(token);
    const upsert = `INSERT INTO tokens VALUES (?, ?, ?)
      ON CONFLICT (hash) DO UPDATE SET revoked_at = coalesce(revoked_at, excluded.revoked_at)`;
    this.database.open().prepare(upsert).run(hash, record, revoked_at);
  }
}
