import { rowOf, type StoredToken, type TokenRow, type TokenStore, tokenOf } from '../tokens';
import type { Database } from './database';

/** Nothing is cached, so a revocation holds on every server at once. */
export class ClusterTokens implements TokenStore {
  constructor(private readonly database: Database) {}

  async find(hash: string): Promise<StoredToken | undefined> {
    return (await this.database.query<TokenRow>('SELECT * FROM tokens WHERE hash = $1', [hash])).map(tokenOf)[0];
  }

  async all(): Promise<StoredToken[]> {
    return (await this.database.query<TokenRow>('SELECT * FROM tokens')).map(tokenOf);
  }

  async save(token: StoredToken): Promise<void> {
    const { hash, record, revoked_at } = rowOf(token);
    await this.database.query(
      `INSERT INTO tokens VALUES ($1, $2, $3)
       ON CONFLICT (hash) DO UPDATE SET revoked_at = coalesce(tokens.revoked_at, excluded.revoked_at)`,
      [hash, record, revoked_at],
    );
  }
}
