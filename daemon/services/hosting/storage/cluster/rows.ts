// The writes that publishing and importing have in common.

import { at } from '../../../../core/model/collections';
import type { PackageName } from '../../../../core/model/name';
import { digestOf } from '../../../../io/registry/index-file';
import { manifestInTarball } from '../packed-files';
import type { PackedManifest, Summary } from '../storage';
import type { Bucket } from './bucket';
import type { Query } from './database';
import { replaceSummaries } from './summaries';

export interface FileRow {
  readonly path: string;
  readonly size: number;
  readonly sha256: string;
  readonly modifiedAt: Date;
  readonly content?: Buffer | null;
  readonly manifest?: PackedManifest | null;
}

export interface IndexRow {
  readonly name: PackageName;
  readonly bytes: Buffer;
  readonly modifiedAt: Date;
  readonly summary: Summary | undefined;
}

export interface WriteLock {
  readonly revision: number;
  readonly feedSize: number;
}

/**
 * Every key follows from its content, so no upload can replace another's bytes, however late it arrives. A tarball's
 * path does already; a bundle's does not, since two publishers can each sign the same tarball.
 */
export function objectKeyOf({ path, sha256 }: FileRow): string {
  return isBundle(path) ? `${path}.${sha256}` : path;
}

/** Puts a tarball or a bundle into the bucket, or prepares any other file. It exists once its row is written. */
export async function stageFile(bucket: Bucket, path: string, bytes: Buffer, modifiedAt: Date): Promise<FileRow> {
  const row = { path, size: bytes.length, sha256: digestOf(bytes), modifiedAt };
  if (!path.startsWith('blobs/')) return { ...row, content: bytes };
  await bucket.put(objectKeyOf(row), bytes);
  return isBundle(path) ? row : { ...row, manifest: await manifestInTarball(bytes) };
}

export async function writeFile(query: Query, row: FileRow): Promise<void> {
  await query(
    `INSERT INTO files VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (path) DO UPDATE
     SET size = $2, sha256 = $3, modified_at = $4, content = $5, manifest = $6`,
    [row.path, row.size, row.sha256, row.modifiedAt, row.content, row.manifest && JSON.stringify(row.manifest)],
  );
}

/** Waits until no other transaction is changing an index or the feed, and keeps them out until this one ends. */
export async function takeWriteLock(query: Query): Promise<WriteLock> {
  return at(
    await query<WriteLock>('UPDATE state SET revision = revision + 1 RETURNING revision, feed_size AS "feedSize"'),
    0,
  );
}

export async function writeIndexes(query: Query, { revision }: WriteLock, rows: readonly IndexRow[]): Promise<void> {
  const names = rows.map(({ name }) => name);
  await query(
    `INSERT INTO indexes SELECT *, $4::bigint FROM unnest($1::text[], $2::bytea[], $3::timestamptz[])
     ON CONFLICT (name) DO UPDATE SET content = excluded.content, modified_at = excluded.modified_at, revision = $4`,
    [names, rows.map(({ bytes }) => bytes), rows.map(({ modifiedAt }) => modifiedAt), revision],
  );
  const summaries = rows.flatMap(({ summary }) => summary ?? []);
  await replaceSummaries(query, names, summaries);
}

export async function appendToFeed(query: Query, { feedSize }: WriteLock, bytes: Buffer): Promise<void> {
  await query(
    `WITH piece AS (INSERT INTO feed VALUES ($1, $2)) UPDATE state SET feed_size = $3, feed_modified_at = now()`,
    [feedSize, bytes, feedSize + bytes.length],
  );
}

function isBundle(path: string): boolean {
  return path.endsWith('.sigstore');
}
