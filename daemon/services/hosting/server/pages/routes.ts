import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { mostSearchHits } from '../../../../../protocol/registries/search';
import type { Html } from '../../../../core/html/html';
import { isPackageName, splitSpecifier } from '../../../../core/model/name';
import { newestOf } from '../../../../core/model/release';
import type { PackedManifest, RegistryStorage } from '../../storage/storage';
import { sendBytes } from '../replies';
import { AdvisoryCache } from './advisory-cache';
import { apiPartFinder } from './api-part';
import { contentSecurityPolicy, type Page, renderPage } from './layout';
import { failurePage, homePage, missingPage, searchPage } from './list-pages';
import { packagePage } from './package-page';
import { renderReadme } from './readme';

type Request = FastifyRequest<{ Params: { '*'?: string }; Querystring: Record<string, string | string[] | undefined> }>;

const listLength = 20;
const mostDependents = 60;
const longestQuery = 256;

export function addPageRoutes(server: FastifyInstance, storage: RegistryStorage, isPrivate: boolean): void {
  const advisories = new AdvisoryCache(storage);
  const readmeOf = readmeFinder(storage);
  const apiPartOf = apiPartFinder(storage);
  const cacheControl = isPrivate ? 'private, no-cache' : 'public, no-cache';
  const config = { refusalPage: (reply: FastifyReply, message: string) => sendPage(reply, failurePage(message)) };
  const get = (url: string, handler: (request: Request, reply: FastifyReply) => Promise<FastifyReply>): unknown =>
    server.route({ method: ['GET', 'HEAD'], url, config, handler });

  get('/', async (_request, reply) => sendPage(reply, homePage(await storage.newest(listLength)), cacheControl));

  get('/search', async ({ query: { q = '', all } }, reply) => {
    const query = `${q}`.trim().slice(0, longestQuery);
    if (query === '') return reply.redirect('/');
    const limit = all ? mostSearchHits : listLength;
    const hits = await storage.search(query, Math.min(limit + 1, mostSearchHits));
    return sendPage(reply, searchPage(query, hits, limit), cacheControl);
  });

  get('/packages/*', async ({ params }, reply) => {
    const wanted = (params['*'] ?? '').replace(/\/$/, '').slice(0, 2 * longestQuery);
    const { name, rest: version } = splitSpecifier(wanted);
    const index = isPackageName(name) ? await storage.index(name) : undefined;
    const release =
      version === undefined
        ? index && (newestOf(index.releases) ?? index.releases.at(-1))
        : index?.releases.find((each) => each.version.text === version);
    if (!index || !release) {
      return sendPage(reply.code(404), missingPage(wanted, await storage.search(name.slice(0, longestQuery), 5)));
    }
    const packed = await storage.readTarballManifest(release.published.blake3);
    const [readme, api, dependents, known] = await Promise.all([
      packed && readmeOf(release.published.blake3, packed),
      apiPartOf(index, release),
      storage.dependents(index.name, mostDependents),
      advisories.about(index.name),
    ]);
    const page = packagePage({ index, release, about: packed?.about, readme, api, dependents, advisories: known });
    return sendPage(reply, page, cacheControl);
  });
}

/** Without `cacheControl` it is a refusal, which is neither kept nor conditional. */
function sendPage(reply: FastifyReply, page: Page, cacheControl?: string): FastifyReply {
  const [type, bytes] = ['text/html; charset=utf-8', Buffer.from(renderPage(page))];
  reply.headers({ 'content-security-policy': contentSecurityPolicy, 'referrer-policy': 'no-referrer' });
  if (cacheControl) return sendBytes(reply, bytes, { type, cacheControl });
  return reply.type(type).header('cache-control', 'no-store').send(bytes);
}

/** A tarball never changes, and opening it costs far more than the rest of a page. */
function readmeFinder(storage: RegistryStorage): (blake3: string, packed: PackedManifest) => Promise<Html | undefined> {
  const rendered = new LRUCache<string, { readme?: Html }, string>({
    maxSize: 32 << 20,
    sizeCalculation: ({ readme }) => (readme?.text.length ?? 0) + 256,
    ignoreFetchAbort: true,
    async fetchMethod(blake3, _stale, { context: path }) {
      const text = await storage.readTarballText(blake3, path);
      return { readme: text ? renderReadme(path, text) : undefined };
    },
  });
  return async (blake3, { readmePath }) => (await rendered.fetch(blake3, { context: readmePath }))?.readme;
}
