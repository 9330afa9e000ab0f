import { createHash } from 'node:crypto';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { mostSearchHits } from '../../../../protocol/registries/search';
import { isPackageName } from '../../../core/model/name';
import type { PackageIndex } from '../../../core/model/release';
import { newestOf } from '../../../core/model/release';
import { indexLineOf } from '../../../io/registry/index-line';
import {
  advisoryFilePattern,
  advisoryIndexPath,
  blobPath,
  bundlePath,
  configPath,
  feedPath,
  nameAtIndexPath,
} from '../../../io/registry/layout';
import { aboutRelease } from '../storage/queries';
import type { RegistryStorage } from '../storage/storage';
import { refuse } from './guard-reads';
import { sendBytes, sendFile } from './replies';

export interface ReadOptions {
  /** For how many seconds a client may reuse an index file. */
  readonly maxAge: number;
  /** Shared caches must not keep what was served for a token. */
  readonly isPrivate: boolean;
  /** Tries to get a tarball that the storage lacks. False means that it may exist but could not be had. */
  readonly fill?: (blake3: string, request: FastifyRequest) => Promise<boolean>;
}

type Request = FastifyRequest<{ Params: Record<string, string>; Querystring: Record<string, string | string[]> }>;
type Handler = (request: Request, reply: FastifyReply) => Promise<FastifyReply | undefined>;

export const indexRoute = '/:first/:second/:scope/:base';
export const blobRoute = '/blobs/:first/:second/:file';

const indexType = 'application/x-mochi-index+jsonl; charset=utf-8';
const linesType = 'application/jsonl; charset=utf-8';
const jsonType = 'application/json; charset=utf-8';

/** Only paths of the layout reach the storage, so nothing else that lies in a folder is ever served. */
export function addReadRoutes(server: FastifyInstance, storage: RegistryStorage, options: ReadOptions): void {
  const audience = options.isPrivate ? 'private' : 'public';
  const cacheControl = `${audience}, max-age=${options.maxAge}, stale-while-revalidate=86400`;
  const forEver = `${audience}, max-age=31536000, immutable`;
  const get = (url: string, handler: Handler): unknown => server.route({ method: ['GET', 'HEAD'], url, handler });
  const missing = (reply: FastifyReply): FastifyReply => refuse(reply, 404, 'there is no such file');
  const sendJson = (reply: FastifyReply, value: unknown): FastifyReply =>
    sendBytes(reply, Buffer.from(JSON.stringify(value)), { type: jsonType, cacheControl: `${audience}, no-cache` });
  const sendStored = async (reply: FastifyReply, path: string, type: string): Promise<FastifyReply> => {
    const file = await storage.file(path);
    return file ? sendFile(reply, file, { type, cacheControl }) : missing(reply);
  };
  const sha256Of = sha256Finder(storage);

  get(indexRoute, async ({ params: { first, second, scope, base }, query }, reply) => {
    const path = `${first}/${second}/${scope}/${base}`;
    const name = nameAtIndexPath(path);
    const file = name && (await storage.indexFile(name));
    if (!file)
      return refuse(reply, 404, 'there is no such package', `${audience}, max-age=${Math.min(options.maxAge, 60)}`);
    const { bytes, digest: etag, modifiedAt } = file;
    if (query.full === '1') return sendBytes(reply, await inFull(storage, bytes), { type: indexType, cacheControl });
    // Returning the reply would make fastify watch its socket until it is out, which this busiest route can do without.
    return void sendBytes(reply, bytes, { type: indexType, cacheControl, etag, modifiedAt });
  });

  get(blobRoute, async (request, reply) => {
    const { first, second, file: name = '' } = request.params;
    const [, blake3, isBundle] = /^([\da-f]{64})(\.sigstore)?$/.exec(name) ?? [];
    if (!blake3 || `blobs/${first}/${second}/${blake3}` !== blobPath(blake3)) return missing(reply);
    if (options.fill && !(await options.fill(blake3, request)))
      return refuse(reply, 502, 'the upstream registry failed');
    if (isBundle) return sendStored(reply, bundlePath(blake3), 'application/vnd.dev.sigstore.bundle+json');

    const bundle = await storage.file(bundlePath(blake3));
    await bundle?.close();
    const file = await storage.file(blobPath(blake3));
    if (!file) return missing(reply);
    const sha256 = file.sha256 ?? (await sha256Of(blake3));
    if (sha256) reply.header('x-mochi-sha256', sha256);
    if (bundle) reply.header('x-mochi-sigstore-bundle', `/${bundlePath(blake3)}`);
    return sendFile(reply, file, { type: 'application/vnd.mochi.tarball+zstd', cacheControl: forEver, etag: blake3 });
  });

  get('/_search', async ({ query: { q, limit = '20' } }, reply) => {
    if (typeof q !== 'string' || q.length > 256 || !/^[1-9]\d*$/.test(`${limit}`)) {
      return refuse(reply, 400, '`q` must be up to 256 characters, and `limit` a whole number above 0');
    }
    return sendJson(reply, await storage.search(q, Math.min(Number(limit), mostSearchHits)));
  });

  get('/_info/:scope/:base', async ({ params: { scope, base }, query }, reply) => {
    const name = scope === '-' ? `${base}` : `@${scope}/${base}`;
    const info = isPackageName(name) && (await infoOf(storage, await storage.index(name), query.version));
    return info ? sendJson(reply, info) : refuse(reply, 404, 'there is no such package or version');
  });

  get(`/${feedPath}`, async (_request, reply) =>
    sendFile(reply, await storage.feed(), { type: linesType, cacheControl }),
  );
  get(`/${configPath}`, (_request, reply) => sendStored(reply, configPath, jsonType));
  get(`/${advisoryIndexPath}`, (_request, reply) => sendStored(reply, advisoryIndexPath, linesType));
  get('/advisories/by-id/:file', async ({ params: { file = '' } }, reply) =>
    advisoryFilePattern.test(file) ? sendStored(reply, `advisories/by-id/${file}`, 'application/yaml') : missing(reply),
  );
}

async function infoOf(storage: RegistryStorage, index: PackageIndex, version: unknown): Promise<object | undefined> {
  const { name, releases } = index;
  const release =
    version === undefined
      ? (newestOf(index.releases) ?? releases.at(-1))
      : releases.find((each) => each.version.text === version);
  return (
    release && {
      name,
      version: release.version.text,
      license: release.license,
      dependencies: indexLineOf(release).d ?? {},
      versions: releases.map((each) => each.version.text).reverse(),
      ...(await aboutRelease(storage, release.published.blake3)),
    }
  );
}

/** Each line with the edition and dev-dependencies of its tarball, where the storage has that. */
async function inFull(storage: RegistryStorage, bytes: Buffer): Promise<Buffer> {
  const lines: string[] = [];
  for (const text of new TextDecoder().decode(bytes).split('\n')) {
    if (text.trim() === '') continue;
    const line = JSON.parse(text) as Record<string, unknown>;
    const packed = /^[\da-f]{64}$/.test(`${line.b3}`) ? await storage.readTarballManifest(`${line.b3}`) : undefined;
    lines.push(
      `${JSON.stringify({ ...line, ed: line.ed ?? packed?.edition, dv: line.dv ?? packed?.devDependencies })}\n`,
    );
  }
  return Buffer.from(lines.join(''));
}

/** A tarball is stored under its BLAKE3 alone, so its other hash is worked out when it is first served. */
function sha256Finder(storage: RegistryStorage): (blake3: string) => Promise<string | undefined> {
  const known = new LRUCache<string, string>({ max: 50_000 });
  return async (blake3) => {
    const file = known.has(blake3) ? undefined : await storage.file(blobPath(blake3));
    if (file) {
      const hash = createHash('sha256');
      for await (const chunk of file.stream()) hash.update(chunk as Buffer);
      known.set(blake3, hash.digest('hex'));
    }
    return known.get(blake3);
  };
}
