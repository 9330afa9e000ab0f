// What a server works out from its storage. The verbs ask the same of a folder, so both give the same answers.

import { buffer } from 'node:stream/consumers';
import type { About, SearchHit } from '../../../protocol/methods/registry';
import { ProblemError } from '../../../protocol/problem';
import { compareText } from '../../model/collections';
import type { PackageName } from '../../model/name';
import type { PackageIndex, PublishedRelease } from '../../model/release';
import { completeFeed, type FeedEvent, parseFeed } from '../../registry/feed';
import { feedPath } from '../../registry/layout';
import { nameScore } from '../../registry/names';
import type { PackedManifest, RegistryStorage } from './storage';

/** Every word must be like the name, be a keyword, or stand in the description. Likeness of name counts most. */
export async function searchStorage(storage: RegistryStorage, query: string, limit: number): Promise<SearchHit[]> {
  const hits: SearchHit[] = [];
  for (const index of await readableIndexes(storage)) {
    const latest = latestOf(index);
    const about = latest && (await storage.manifestIn(latest.published.blake3))?.about;
    const score = searchScore(query, index.name, about);
    if (latest && score > 0) {
      hits.push({ name: index.name, version: latest.version.text, description: about?.description, score });
    }
  }
  return bestHits(hits, limit);
}

export function searchScore(query: string, name: PackageName, about?: PackedManifest['about']): number {
  const words = query.toLowerCase().trim().split(/\s+/).slice(0, 16);
  const scores = words.map((word) =>
    Math.max(
      nameScore(name, word),
      about?.keywords.some((keyword) => keyword.toLowerCase() === word) ? 0.5 : 0,
      about?.description?.toLowerCase().includes(word) ? 0.4 : 0,
    ),
  );
  const mean = scores.reduce((sum, score) => sum + score) / scores.length;
  return scores.includes(0) ? 0 : Number(mean.toFixed(3));
}

export function bestHits<Hit extends { name: string; score: number }>(hits: readonly Hit[], limit: number): Hit[] {
  return hits.toSorted((a, b) => b.score - a.score || compareText(a.name, b.name)).slice(0, limit);
}

/** The release that a new dependency would get. */
export function latestOf({ releases }: PackageIndex): PublishedRelease | undefined {
  return releases.findLast(({ published }) => !published.yanked && !published.unsupported);
}

export async function aboutRelease(storage: RegistryStorage, blake3: string): Promise<About> {
  const packed = await storage.manifestIn(blake3);
  if (!packed) return { authors: [], keywords: [] };
  return { ...packed.about, readme: await storage.textIn(blake3, packed.readmePath) };
}

/** The stored feed, with any release that it lacks. */
export async function feedOf(storage: RegistryStorage): Promise<readonly FeedEvent[]> {
  const stored = await storage.file(feedPath);
  const events = stored ? parseFeed(await buffer(stored.stream()), feedPath) : [];
  return completeFeed(events, await readableIndexes(storage));
}

/** One malformed file must not take the whole listing down. Whoever asks for that package is told. */
async function readableIndexes(storage: RegistryStorage): Promise<PackageIndex[]> {
  const indexes: PackageIndex[] = [];
  for (const name of await storage.names()) {
    try {
      indexes.push(await storage.index(name));
    } catch (error) {
      if (!(error instanceof ProblemError && error.problem.code === 'M057_INDEX_E002')) throw error;
    }
  }
  return indexes;
}
