import { createHash } from 'node:crypto';
import type { Code } from '../../../protocol/codes';
import { ProblemError } from '../../../protocol/problem';
import { type Task, warn } from '../../../protocol/progress';
import type { PackageName } from '../../core/model/name';
import { missingPackage, type PackageIndex } from '../../core/model/release';
import type { Answer } from '../platform/http/client';
import type { Login } from '../platform/http/credentials';
import { HttpFailure, TransientError } from '../platform/http/failure';
import { dependableLastModified, freshForMs } from '../platform/http/freshness';
import type { NetworkSettings } from '../platform/http/network-settings';
import type { HttpAddress } from './address';
import type { CachedIndex, RegistryCaches } from './caches';
import { parseFeed } from './feed';
import { httpProblem, offlineMiss } from './http-problem';
import { checkIndexSize, digestOf, parseIndexFile } from './index-file';
import { feedPath, indexPath } from './layout';
import type { Consumer, IndexReading, RegistryFile, RegistrySource, Validators } from './source';
import { forbiddenAsMissing, isWebPage, mayBeMissing, startsAsWebPage, unclearAnswerIn, withheld } from './without-404';

/** One request's access to the network. */
export interface Network {
  readonly task: Task;
  readonly offline: boolean;
  settings(): Promise<NetworkSettings>;
}

interface HttpIndex extends CachedIndex, Validators {
  readonly receivedAt: number;
  readonly freshForMs: number;
  /** Stands for the token that it was fetched with. A private registry may tell other callers something else. */
  readonly askedAs: string;
}

interface Fetch {
  readonly path: string;
  /** What is wanted, for errors. */
  readonly subject: string;
  readonly unreachable: Code;
  readonly headers: Readonly<Record<string, string | undefined>>;
}

/** A registry on a server. Its index files are reused while `Cache-Control` allows, then revalidated. */
export class HttpSource implements RegistrySource {
  #askedAs: string | undefined;
  #namesInFeed: Promise<Set<PackageName> | undefined> | undefined;

  constructor(
    readonly address: HttpAddress,
    private readonly caches: RegistryCaches,
    private readonly network: Network,
  ) {}

  async index(name: PackageName, revalidate: boolean): Promise<IndexReading> {
    const url = `${this.address.text}/${indexPath(name)}`;
    if (this.network.offline) {
      const cached = this.caches.recall<HttpIndex>(url);
      if (!cached) throw offlineMiss(`the index of \`${name}\``, this.address.text);
      return { index: cached.index, checked: false };
    }
    const settings = await this.network.settings();
    const { origin } = new URL(url);
    this.#askedAs ??= fingerprint(settings.login(origin, { basic: this.address.authorization }));
    const askedAs = this.#askedAs;
    const cached = this.caches.recall<HttpIndex>(url);
    if (!revalidate && cached?.askedAs === askedAs && isFresh(cached)) return { index: cached.index, checked: false };

    const key = [url, askedAs, settings.route(origin).key, settings.lacks404(origin)].join(' ');
    const index = await this.caches.indexFetches.join(key, this.network.task, (task) =>
      this.#fetchIndex(name, url, { cached, askedAs, revalidate }, task).catch(async (error: unknown) => {
        await this.#confirmMissing(name, error, cached, task);
        const index = missingPackage(name);
        // Never fresh, so it serves only offline.
        this.caches.remember<HttpIndex>(url, { index, size: 0, receivedAt: 0, freshForMs: 0, askedAs });
        return index;
      }),
    );
    return { index, checked: true };
  }

  peek(name: PackageName): PackageIndex | undefined {
    return this.caches.recall<HttpIndex>(`${this.address.text}/${indexPath(name)}`)?.index;
  }

  read(path: string, known?: Validators): Promise<RegistryFile | 'missing' | 'unchanged'> {
    const subject = `\`${path.replace(/\?.*/, '')}\``;
    const fetch: Fetch = { path, subject, unreachable: 'M057_INDEX_E004', headers: textHeaders(known) };
    return this.#get(fetch, this.network.task, async (answer) => {
      if (answer.status === 304) return known ? 'unchanged' : this.#strayNotModified();
      if (answer.status !== 200) return 'missing';
      const bytes = await readWhole(answer, `${this.address.text}/${path}`);
      return isWebPage(bytes) ? 'missing' : { bytes, ...validatorsOf(answer) };
    });
  }

  stream<Result>(path: string, consume: Consumer<Result>): Promise<{ result: Result } | 'missing'> {
    const subject = `the tarball \`${path.replace(/.*\//, '')}\``;
    const fetch: Fetch = { path, subject, unreachable: 'M057_BLOB_E002', headers: { 'accept-encoding': 'identity' } };
    return this.#get(fetch, this.network.task, async (answer) => {
      const { status, body, headers } = answer;
      if (status === 304) this.#strayNotModified();
      if (status !== 200 || (await startsAsWebPage(answer))) return 'missing';
      return { result: await consume(body, Number(headers['content-length'] ?? 0)) };
    });
  }

  async #fetchIndex(
    name: PackageName,
    url: string,
    { cached, askedAs, revalidate }: { cached: HttpIndex | undefined; askedAs: string; revalidate: boolean },
    task: Task,
  ): Promise<PackageIndex> {
    const subject = `the index of \`${name}\``;
    const fetch: Fetch = {
      path: indexPath(name),
      subject,
      unreachable: 'M057_INDEX_E004',
      // A proxy or CDN on the way may hold the very copy that is in doubt.
      headers: { ...textHeaders(cached), 'cache-control': revalidate ? 'max-age=0' : undefined },
    };
    const parse = yieldingParser(name, url);
    return this.#get(fetch, task, async (answer) => {
      const keep = (file: CachedIndex & Validators): PackageIndex => {
        const freshness = { receivedAt: Date.now(), freshForMs: freshForMs(answer.headers), askedAs };
        this.caches.remember<HttpIndex>(url, { ...file, ...freshness });
        return file.index;
      };
      if (answer.status === 410) throw removed(name, this.address);
      if (answer.status === 404) return keep({ index: missingPackage(name), size: 0 });
      if (answer.status === 304) return cached?.etag || cached?.lastModified ? keep(cached) : this.#strayNotModified();

      const bytes = await readWhole(answer, url);
      if (isWebPage(bytes)) throw new HttpFailure('web-page', new URL(url).origin, ['a web page']);
      const validators = validatorsOf(answer);
      if (cached?.index.digest === digestOf(bytes)) return keep({ ...cached, ...validators });
      const index = parse(bytes);
      if (cached?.etag?.startsWith('"') && cached.etag === validators.etag) {
        // Without its validators the next run asks afresh, so the fault is reported once and blocks nobody.
        this.caches.remember<HttpIndex>(url, { ...cached, etag: undefined, lastModified: undefined, freshForMs: 0 });
        throw staleEtag(name, this.address);
      }
      return keep({ index, size: bytes.length, ...validators });
    });
  }

  /** Throws unless the failure is this host's way of saying 404. To believe that wrongly would make the solver settle for less. */
  async #confirmMissing(name: PackageName, failure: unknown, cached: HttpIndex | undefined, task: Task): Promise<void> {
    const [answer, { origin }] = [unclearAnswerIn(failure), new URL(this.address.text)];
    if (!answer) throw failure;
    if (cached?.index.releases.length) throw withheld(name, origin, answer);
    if (!(await this.network.settings()).lacks404(origin)) throw mayBeMissing(name, origin, answer);
    this.#namesInFeed ??= this.#readNamesInFeed();
    const listed = await this.#namesInFeed;
    if (listed?.has(name)) throw withheld(name, origin, answer);
    if (listed) return;
    const message = `\`${name}\` is taken as missing because of \`hosts-without-404\`, with no \`${feedPath}\` to confirm it`;
    warn(task, { message, hint: `if it exists, run \`mochi pkg login ${origin}\`, then \`mochi pkg update\`` });
  }

  async #readNamesInFeed(): Promise<Set<PackageName> | undefined> {
    const feed = await this.read(feedPath).catch(forbiddenAsMissing);
    if (typeof feed === 'string') return undefined;
    return new Set(parseFeed(feed.bytes, `${this.address.text}/${feedPath}`).map(({ name }) => name));
  }

  async #get<Result>(fetch: Fetch, task: Task, consume: (answer: Answer) => Promise<Result>): Promise<Result> {
    const { text, authorization } = this.address;
    if (this.network.offline) throw offlineMiss(fetch.subject, text);
    const [client, settings] = await Promise.all([this.caches.httpClient(), this.network.settings()]);
    try {
      const url = `${text}/${fetch.path}`;
      return await client.get({ url, headers: fetch.headers, authorization, settings, task }, consume);
    } catch (error) {
      throw httpProblem(error, fetch.subject, fetch.unreachable);
    }
  }

  #strayNotModified(): never {
    throw new HttpFailure('unexpected', new URL(this.address.text).origin, ['status 304 to a request with no ETag']);
  }
}

/** A time before the reply came means that the clock was set back, and then its age is unknown. */
function isFresh({ receivedAt, freshForMs }: HttpIndex): boolean {
  const age = Date.now() - receivedAt;
  return age >= 0 && age < freshForMs;
}

/** A body that does not parse may have been damaged on the way. When the same bytes come again, it was not. */
function yieldingParser(name: PackageName, url: string): (bytes: Buffer) => PackageIndex {
  let previous: Buffer | undefined;
  return (bytes) => {
    try {
      return parseIndexFile(name, bytes, url);
    } catch (error) {
      if (!(error instanceof ProblemError) || previous?.equals(bytes)) throw error;
      previous = bytes;
      throw new TransientError('the index file is malformed');
    }
  };
}

/** A date has only whole seconds, so it is the fallback for a server that gives no ETag. */
function textHeaders({ etag, lastModified }: Validators = {}): Fetch['headers'] {
  return { 'accept-encoding': 'gzip', 'if-none-match': etag, 'if-modified-since': etag ? undefined : lastModified };
}

function validatorsOf({ headers }: Answer): Validators {
  return { etag: headers.etag, lastModified: dependableLastModified(headers) };
}

async function readWhole({ body, headers }: Answer, url: string): Promise<Buffer> {
  checkIndexSize(Number(headers['content-length'] ?? 0), url);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    checkIndexSize(size, url);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Short enough to say nothing of the token, long enough to tell two apart. */
function fingerprint({ token = '', basic = '' }: Login): string {
  return token || basic
    ? createHash('sha256')
        .update(token + basic)
        .digest('hex')
        .slice(0, 6)
    : '';
}

function removed(name: PackageName, { text }: HttpAddress): ProblemError {
  return new ProblemError({
    code: 'M057_INDEX_E009',
    message: `\`${name}\` has been removed from the registry at \`${text}\` (status 410)`,
    hint: 'depend on another package, or replace this one in `[workspace.overrides]`',
  });
}

function staleEtag(name: PackageName, { text }: HttpAddress): ProblemError {
  return new ProblemError({
    code: 'M057_INDEX_E007',
    message: `\`${text}\` sent a different index of \`${name}\` under the same ETag as before`,
    hint: 'run the command again to take the new one, and tell whoever runs the registry or its cache',
  });
}
