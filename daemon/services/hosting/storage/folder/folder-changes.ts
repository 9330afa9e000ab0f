import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { groupBy } from '../../../../core/model/collections';
import type { PackageName } from '../../../../core/model/name';
import { readingIfPresent } from '../../../../io/platform/files';
import { parseFeed } from '../../../../io/registry/feed';
import { formatIndexFile, type IndexLine } from '../../../../io/registry/index-file';
import { blobPath, bundlePath, feedPath, indexPath } from '../../../../io/registry/layout';
import { readText } from '../../../../io/store/stored-json';
import { changedLines, feedLineOf, type IndexChange, linesIn } from '../writes';
import { withRegistryLock, writeShared } from './shared-folder';

export function storedLines(folder: string, name: PackageName): IndexLine[] {
  const path = join(folder, indexPath(name));
  return linesIn(name, readingIfPresent(path, () => readFileSync(path)) ?? new Uint8Array(), path);
}

/** The index files come after what they name, so that a reader or a crash never finds a line without its files. */
export async function writeChanges(
  folder: string,
  changes: readonly (IndexChange & { readonly name: PackageName })[],
): Promise<void> {
  if (changes.length === 0) return;
  for (const { line, tarball, bundle } of changes) {
    if (bundle) await writeShared(folder, { path: bundlePath(line.b3), content: bundle });
    if (tarball) await writeShared(folder, { path: blobPath(line.b3), content: await readFile(tarball) });
  }
  const indexes = [...groupBy(changes, ({ name }) => name)].map(([name, group]) => ({
    path: indexPath(name),
    content: formatIndexFile(changedLines(storedLines(folder, name), group)),
  }));
  const feed = join(folder, feedPath);
  const past = readingIfPresent(feed, () => readFileSync(feed, 'utf8'))?.replace(/(?<=[^\n])$/, '\n') ?? '';
  const events = changes.map((change) => `${feedLineOf(change.name, change)}\n`);
  await writeShared(folder, ...indexes, { path: feedPath, content: past + events.join('') });
}

/** A writer that is killed after the index leaves the feed without the release, and mirrors of a static server blind to it. */
export async function repairFeed(
  signal: AbortSignal,
  folder: string,
  name: PackageName,
  version: string,
): Promise<void> {
  const feed = join(folder, feedPath);
  const isTold = (): boolean =>
    parseFeed(Buffer.from(readText(feed) ?? ''), feed).some(
      (event) => event.name === name && event.version === version,
    );
  if (isTold()) return;
  await withRegistryLock(signal, folder, async () => {
    const line = storedLines(folder, name).find(({ v }) => v === version);
    if (typeof line?.r === 'string' && !isTold())
      await writeChanges(folder, [{ name, line, event: 'publish', at: line.r }]);
  });
}
