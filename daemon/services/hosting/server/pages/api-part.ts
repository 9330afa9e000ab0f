import { buffer } from 'node:stream/consumers';
import { LRUCache } from 'lru-cache';
import { nothingIfProblem } from '../../../../../protocol/failure';
import type { PackageApi } from '../../../../core/api/api';
import { apiHtml, changesHtml } from '../../../../core/api/api-html';
import { requiredBump } from '../../../../core/api/bump';
import { diffApi } from '../../../../core/api/diff';
import { type Content, html } from '../../../../core/html/html';
import type { PackageIndex, PublishedRelease } from '../../../../core/model/release';
import { blobPath } from '../../../../io/registry/layout';
import { apiOfTexts, releaseBefore, textsOfTarball } from '../../../api';
import type { RegistryStorage } from '../../storage/storage';
import { packageLink } from './layout';

export interface ApiPart {
  /** How many items it has, less their members. */
  readonly count: number;
  readonly content: Content;
}

/** Parsing holds up every other request, and anyone who can publish chooses what is parsed. */
const mostSourceBytes = 4 << 20;

/** A release's API, and what changed since the one before. A tarball never changes, so each is read once. */
export function apiPartFinder(
  storage: RegistryStorage,
): (index: PackageIndex, release: PublishedRelease) => Promise<ApiPart> {
  const apis = new LRUCache<string, { api?: PackageApi }, PublishedRelease>({
    maxSize: 100_000,
    sizeCalculation: ({ api }) => (api?.items.length ?? 0) + 10,
    ignoreFetchAbort: true,
    async fetchMethod(blake3, _stale, { context: { version } }) {
      const file = await storage.file(blobPath(blake3));
      if (!file) return undefined;
      const tarball = await buffer(file.stream());
      const texts = textsOfTarball(new AbortController().signal, tarball, version.text, mostSourceBytes);
      return { api: await texts.then((each) => apiOfTexts(each, version)).catch(nothingIfProblem) };
    },
  });
  const apiOf = async (release: PublishedRelease | undefined): Promise<PackageApi | undefined> =>
    release && (await apis.fetch(release.published.blake3, { context: release }))?.api;

  return async ({ name, releases }, release) => {
    const before = releaseBefore(
      releases.filter((each) => each !== release),
      release.version,
    );
    const [api, old] = await Promise.all([apiOf(release), apiOf(before)]);
    if (!api) {
      const command = `mochi pkg api ${name}@${release.version.text}`;
      return { count: 0, content: html`<p class="soft">It cannot be shown here. Try <code>${command}</code>.</p>` };
    }
    const changes = old && diffApi(old, api);
    const since = before && packageLink(name, before.version.text);
    const content = [
      changes?.length === 0 && html`<p class="soft">It is the same as in ${since}.</p>`,
      changes &&
        changes.length > 0 && [html`<h3>Since ${since}: a ${requiredBump(changes)} change</h3>`, changesHtml(changes)],
      apiHtml(name, api, (dependency) => `/packages/${dependency}#api`),
    ];
    return { count: api.items.filter(({ parent }) => !parent).length, content };
  };
}
