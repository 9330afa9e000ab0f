import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { AddedRelease } from '../../../../../protocol/hosting/registry-init';
import type { Task } from '../../../../../protocol/progress';
import { getOrAdd } from '../../../../core/model/collections';
import { type IndexLine, timestampOf } from '../../../../io/registry/index-line';
import { blobPath } from '../../../../io/registry/layout';
import { type Candidate, earlierCopy, inspectUpload, type Upload } from '../../admission/inspect-upload';
import { storedLines, writeChanges } from './folder-changes';
import { withRegistryLock, writeShared } from './shared-folder';

export interface AddOptions {
  /** Milliseconds since the epoch. */
  readonly releasedAt: number;
  /** Who publishes them. */
  readonly by?: string;
  readonly dryRun: boolean;
}

/** Adds tarballs to a folder registry. All are checked before any is written. Adding the same bytes again is harmless. */
export async function addReleases(
  task: Task,
  registry: string,
  uploads: readonly Upload[],
  { releasedAt, by, dryRun }: AddOptions,
): Promise<AddedRelease[]> {
  const candidates: Candidate[] = [];
  for (const upload of uploads) {
    const candidate = await inspectUpload(task, upload, releasedAt);
    candidates.push({ ...candidate, line: { ...candidate.line, by } });
  }
  const added =
    dryRun || uploads.length === 0
      ? newAmong(registry, candidates)
      : await withRegistryLock(task.signal, registry, () => write(registry, candidates, timestampOf(releasedAt)));
  return candidates.map((each) => ({
    name: each.name,
    version: each.line.v,
    blake3: each.line.b3,
    added: added.includes(each),
  }));
}

function newAmong(registry: string, candidates: readonly Candidate[]): Candidate[] {
  const indexes = new Map<string, IndexLine[]>();
  return candidates.filter(({ name, line }) => {
    const lines = getOrAdd(indexes, name, () => storedLines(registry, name));
    const isNew = !earlierCopy(name, lines, line);
    lines.push(line);
    return isNew;
  });
}

async function write(registry: string, candidates: readonly Candidate[], at: string): Promise<Candidate[]> {
  const added = newAmong(registry, candidates);
  for (const candidate of candidates) {
    const { line, tarball } = candidate;
    const path = blobPath(line.b3);
    if (!added.includes(candidate) && existsSync(join(registry, path))) continue;
    await writeShared(registry, { path, content: typeof tarball === 'string' ? await readFile(tarball) : tarball });
  }
  await writeChanges(
    registry,
    added.map(({ name, line }) => ({ name, line, event: 'publish', at })),
  );
  return added;
}
