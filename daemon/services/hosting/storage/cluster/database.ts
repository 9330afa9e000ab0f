import { DatabaseError, Pool, type PoolClient, type QueryConfig, types } from 'pg';
import { usageError } from '../../../../../protocol/failure';
import { hasMisreadCredentials } from '../../../../../protocol/mask-secrets';
import { warn } from '../../../../../protocol/progress';
import type { Context } from '../../../../project/context';
import { plaintextWarning, tlsHint } from './database-tls';
import { unavailable } from './unavailable';

/** The caller vouches for the type of the rows. */
export type Query = <Row>(text: string, values?: unknown[]) => Promise<Row[]>;

/** The classes of SQLSTATE that mean a wrong statement, and not a database in trouble. Denied access is of the latter. */
const ourFault = /^(22|23|42(?!501))/;

/** The connections to PostgreSQL. They keep no state in a session, so a transaction pooler may stand between. */
export class Database {
  readonly #statements: Pool;
  /** Apart, so that writers who wait for a lock leave the readers their connections. */
  readonly #transactions: Pool;

  constructor(
    context: Context,
    url: string,
    private readonly patienceMs: number,
  ) {
    const withHost = url.replace('@/', '@localhost/');
    if (
      !/^postgres(ql)?:\/\//.test(url) ||
      !URL.canParse(withHost) ||
      hasMisreadCredentials(withHost.replace(/\?\w+=.*/s, ''))
    ) {
      const hint = 'write a `postgres://` URL, and percent-encode any special character in its password';
      throw usageError('the address of the database is malformed', hint);
    }
    const warning = plaintextWarning(new URL(withHost), context.env);
    if (warning) warn(context, warning);
    [this.#statements, this.#transactions] = [openPool(url, 10), openPool(url, 4)];
  }

  readonly query: Query = (text, values) => this.#queryOn(this.#statements, this.patienceMs)(text, values);

  async transaction<Result>(work: (query: Query) => Promise<Result>, patienceMs = this.patienceMs): Promise<Result> {
    const client = await this.#transactions.connect().catch((error: unknown) => Promise.reject(failure(error)));
    const query = this.#queryOn(client, patienceMs);
    try {
      // A server that freezes or is cut off must not keep its locks from the others.
      await query(`BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '4s'`);
      const result = await work(query);
      await query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      // Hanging up rolls back, also where the connection could not carry a ROLLBACK.
      client.release(true);
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#statements.end(), this.#transactions.end()]);
  }

  #queryOn(client: Pool | PoolClient, patienceMs: number): Query {
    return async <Row>(text: string, values?: unknown[]) => {
      const config: QueryConfig & { query_timeout: number } = { text, values, query_timeout: patienceMs };
      return (await client.query(config).catch((error: unknown) => Promise.reject(failure(error)))).rows as Row[];
    };
  }
}

/** PostgreSQL's text cannot hold U+0000, which a description or a search can. */
export function storable(text: string): string {
  return Buffer.from(text.replaceAll('\0', '\ufffd')).toString();
}

function openPool(connectionString: string, max: number): Pool {
  const pool = new Pool({
    connectionString,
    max,
    fallback_application_name: 'mochi-registry',
    connectionTimeoutMillis: 5000,
    keepAlive: true,
    types: { getTypeParser: (id, format) => (id === types.builtins.INT8 ? Number : types.getTypeParser(id, format)) },
  });
  // A connection that breaks is dropped, and whoever was using it hears of it from their query.
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
}

function failure(error: unknown): unknown {
  if (error instanceof DatabaseError && ourFault.test(error.code ?? '')) return error;
  return unavailable(
    'the database',
    error,
    tlsHint(error) ?? 'check that PostgreSQL runs, and the address, user and password',
  );
}

function ignore(): void {}
