/** A registry's personal tokens, by their hashes. A revoked one stays, so that no copy of older data brings it back. */
export interface TokenStore {
  /** As it is at this moment, whichever process changed it. */
  find(hash: string): Promise<StoredToken | undefined>;
  all(): Promise<StoredToken[]>;
  /** Of one that is there already, only a revocation is taken. */
  save(token: StoredToken): Promise<void>;
}

/** Times are in milliseconds since the epoch. */
export interface StoredToken {
  /** The SHA-256 of the token, in hex. */
  readonly hash: string;
  readonly user: string;
  /** Scopes, with their `@`, and packages. */
  readonly publish: readonly string[];
  readonly admin: boolean;
  readonly createdAt: number;
  readonly expiresAt?: number;
  readonly revokedAt?: number;
}

/** Both databases have the same table. */
export interface TokenRow {
  readonly hash: string;
  readonly record: string;
  readonly revoked_at: number | null;
}

export function tokenOf({ hash, record, revoked_at }: TokenRow): StoredToken {
  return { ...(JSON.parse(record) as StoredToken), hash, revokedAt: revoked_at ?? undefined };
}

export function rowOf({ hash, revokedAt, ...record }: StoredToken): TokenRow {
  return { hash, record: JSON.stringify(record), revoked_at: revokedAt ?? null };
}
