import { DatabaseError, Pool, type PoolClient, type QueryConfig, types } from 'pg';
import { usageError } from '../../../../protocol/failure';
import { unavailable } from './unavailable';

/** The caller vouches for the type of the rows. */
export type Query = <Row>(text: string, values?: unknown[]) => Promise<Row[]>;

const connections = 10;
/** The classes of SQLSTATE that mean a wrong statement, and not a database in trouble. Denied access is of the latter. */
const ourFault = /^(22|23|42(?!501))/;

/** A pool of connections to PostgreSQL. It keeps no state in a session, so a transaction pooler may stand between. */
export class Database {
  readonly #pool: Pool;

  constructor(
    url: string,
    private readonly patienceMs: number,
  ) {
    if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url.replace('@/', '@localhost/'))) {
      const hint = 'write a `postgres://` URL, and percent-encode any special character in its password';
      throw usageError('the address of the database is malformed', hint);
    }
    this.#pool = new Pool({
      connectionString: url,
      fallback_application_name: 'mochi-registry',
      max: connections,
      connectionTimeoutMillis: 5000,
      keepAlive: true,
      types: { getTypeParser: (id, format) => (id === types.builtins.INT8 ? Number : types.getTypeParser(id, format)) },
    });
    // A connection that breaks is dropped, and whoever was using it hears of it from their query.
    this.#pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  }

  readonly query: Query = (text, values) => this.#queryOn(this.#pool, this.patienceMs)(text, values);

  async transaction<Result>(work: (query: Query) => Promise<Result>, patienceMs = this.patienceMs): Promise<Result> {
    const client = await this.#pool.connect().catch((error: unknown) => Promise.reject(failure(error)));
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

  close(): Promise<void> {
    return this.#pool.end();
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

function failure(error: unknown): unknown {
  if (error instanceof DatabaseError && ourFault.test(error.code ?? '')) return error;
  return unavailable('the database', error, 'check that PostgreSQL runs, and the address, user and password');
}

function ignore(): void {}
