import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { rootCertificates } from 'node:tls';
import { configHome, type Environment } from '../../../../protocol/environment';
import { isPersonalToken } from '../../../../protocol/personal-token';
import { ProblemError } from '../../../../protocol/problem';
import { type Task, warn } from '../../../../protocol/progress';
import { getOrAdd } from '../../../core/model/collections';
import { fileProblem } from '../file-errors';
import { configFile, readUserConfig } from '../user-config';
import { basicAuthorization, type Credential, type Login, readCredentials } from './credentials';
import { type NetrcEntry, readNetrc } from './netrc';
import { proxyFor } from './proxy';
import type { RetryPolicy } from './retry';

/** All that decides how connections to one origin are made. Callers whose routes have one `key` share them. */
export interface Route {
  readonly key: string;
  readonly origin: URL;
  readonly proxy?: URL;
  /** The trusted authorities, and a client certificate, as PEM. Absent where neither hop uses TLS. */
  readonly tls?: { readonly ca: string; readonly cert?: string; readonly key?: string };
  readonly parallelism: number;
  /** How long the other side may stay silent. */
  readonly idleMs: number;
}

/** One caller's proxies, authorities, credentials and patience. The daemon's own environment plays no part. */
export class NetworkSettings {
  readonly retry: RetryPolicy;
  readonly #config: ReturnType<typeof readUserConfig>['network'];
  readonly #credentials: ReadonlyMap<string, Credential>;
  readonly #routes = new Map<string, Route>();
  #authorities: string | undefined;
  #netrc: ReadonlyMap<string, NetrcEntry> | undefined;

  constructor(
    private readonly env: Environment,
    private readonly cwd: string,
    private readonly task: Task,
    attempts?: number,
    /** Goes before the one that is stored for its origin. */
    private readonly given?: { readonly origin: string | undefined; readonly token: string },
  ) {
    this.#config = readUserConfig(env, cwd).network;
    this.#credentials = readCredentials(configFile(env, cwd, 'auth.toml'));
    this.retry = { attempts: attempts ?? this.#config.attempts, backoffMs: this.#config['backoff-seconds'] * 1000 };
  }

  /** What is in `known` goes first. */
  login(origin: string, known: Login = {}): Login {
    const { username, password, ...stored } = this.#credentials.get(origin) ?? {};
    const token = known.token ?? (this.given?.origin === origin ? this.given.token : stored.token);
    const basic =
      known.basic ?? ((username ?? password) === undefined ? undefined : basicAuthorization(username, password));
    // `.netrc` may be meant for git, and only a registry that gives personal tokens is sure to take one beside a password.
    return { token, basic: basic ?? (token && !isPersonalToken(token) ? undefined : this.#fromNetrc(origin)) };
  }

  /** Whether the user has said that this host answers a missing file with 403 or with a page. */
  lacks404(origin: string): boolean {
    return this.#config['hosts-without-404'].includes(origin);
  }

  route(origin: string): Route {
    return getOrAdd(this.#routes, origin, () => {
      const url = new URL(origin);
      const proxy = proxyFor(url, this.env);
      const tls = [url, proxy].some((hop) => hop?.protocol === 'https:') ? this.#tlsFor(origin) : undefined;
      const idleMs = this.#config['idle-timeout-seconds'] * 1000;
      const route = { origin: url, proxy, tls, parallelism: parallelismOf(this.env), idleMs };
      return { ...route, key: createHash('sha256').update(JSON.stringify(route)).digest('hex') };
    });
  }

  #fromNetrc(origin: string): string | undefined {
    try {
      this.#netrc ??= readNetrc(this.env, this.cwd);
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      // Most registries need no password, so another program's file must not stop a command.
      warn(this.task, { message: `${error.message}, so no password in it is used`, hint: error.problem.hint });
      this.#netrc = new Map();
    }
    if (this.#netrc.size === 0) return undefined;
    const { host, hostname } = new URL(origin);
    const entry = this.#netrc.get(host) ?? this.#netrc.get(hostname);
    return entry?.password && basicAuthorization(entry.login, entry.password);
  }

  #tlsFor(origin: string): Route['tls'] {
    this.#authorities ??= this.#readAuthorities();
    const { cert, key = cert } = this.#credentials.get(origin) ?? {};
    const read = (file?: string): string | undefined => file && readText(resolve(this.#configFolder(), file));
    return { ca: this.#authorities, cert: read(cert), key: read(key) };
  }

  /** As elsewhere, the `SSL_CERT_` variables replace the built-in authorities, and the others add to them. */
  #readAuthorities(): string {
    const { SSL_CERT_FILE, SSL_CERT_DIR = '', NODE_EXTRA_CA_CERTS } = this.env;
    const folders = SSL_CERT_DIR.split(delimiter).filter(Boolean);
    const replacing = [
      ...this.#certificatesIn(SSL_CERT_FILE, this.cwd, '`SSL_CERT_FILE`'),
      ...folders.flatMap((folder) => certificatesInFolder(resolve(this.cwd, folder))),
    ];
    const all = new Set([
      ...(replacing.length > 0 ? replacing : rootCertificates),
      ...this.#certificatesIn(NODE_EXTRA_CA_CERTS, this.cwd, '`NODE_EXTRA_CA_CERTS`'),
      ...this.#certificatesIn(this.#config['ca-file'], this.#configFolder(), '`network.ca-file`'),
    ]);
    return [...all].join('\n');
  }

  #certificatesIn(file: string | undefined, base: string, setting: string): string[] {
    if (!file) return [];
    const found = certificatesInFile(resolve(base, file));
    if (found.length === 0) {
      const message = `${setting} is ignored: no PEM certificate can be read from \`${file}\``;
      warn(this.task, { message, hint: 'point it at the file of your certificate authority, or unset it' });
    }
    return found;
  }

  #configFolder(): string {
    return configHome(this.env, this.cwd);
  }
}

/** The most requests at once to one host, where the protocol's own limit is not lower. */
function parallelismOf({ MOCHI_INDEX_PARALLELISM: written }: Environment): number {
  if (!written) return 64;
  if (/^[1-9]\d*$/.test(written)) return Math.min(Number(written), 64);
  throw new ProblemError({
    code: 'M057_CONFIG_E001',
    message: `\`MOCHI_INDEX_PARALLELISM\` is \`${written}\`, which is not a whole number above 0`,
    hint: 'set it to the most requests that one host should get at once, or unset it',
  });
}

function certificatesInFolder(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((entry) => certificatesInFile(join(folder, entry)));
  } catch {
    return [];
  }
}

function certificatesInFile(file: string): string[] {
  try {
    return readText(file).match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  } catch {
    return [];
  }
}

function readText(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    throw fileProblem(error, 'read', file);
  }
}
