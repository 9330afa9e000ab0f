// What a server works out from its storage. The verbs ask the same of a folder, so both give the same answers.

import { Readable } from 'node:stream';
import { LRUCache } from 'lru-cache';
import type { About } from '../../../../protocol/registries/search';
import { sortedUnique } from '../../../core/model/collections';
import type { PackageName } from '../../../core/model/name';
import type { PublishedRelease } from '../../../core/model/release';
import { digestOf } from '../../../io/registry/index-file';
import type { IndexFile, PackedManifest, RegistryStorage, StoredFile, Summary } from './storage';

export async function aboutRelease(storage: RegistryStorage, blake3: string): Promise<About> {
  const packed = await storage.readTarballManifest(blake3);
  if (!packed) return { authors: [], keywords: [] };
  return { ...packed.about, readme: await storage.readTarballText(blake3, packed.readmePath) };
}

export function summaryOf(name: PackageName, latest: PublishedRelease, packed: PackedManifest | undefined): Summary {
  return {
    name,
    version: latest.version.text,
    releasedAt: latest.published.releasedAt,
    description: packed?.about.description,
    keywords: packed?.about.keywords.map((keyword) => keyword.toLowerCase()) ?? [],
    dependencies: sortedUnique(
      latest.dependencies.filter(({ origin }) => !('registry' in origin && origin.registry)).map(({ name }) => name),
    ),
  };
}

export function indexFileCache<File extends IndexFile>(): LRUCache<PackageName, File> {
  return new LRUCache({ maxSize: 256 << 20, sizeCalculation: ({ bytes }) => bytes.length + 512 });
}

export function fileInMemory(bytes: Buffer, modifiedAt: Date): StoredFile {
  const sha256 = digestOf(bytes);
  const stream = (): Readable => Readable.from([bytes], { objectMode: false });
  return { size: bytes.length, modifiedAt, revision: sha256, sha256, stream, close: async () => undefined };
}
