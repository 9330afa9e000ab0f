// Archives whose bytes depend on paths, contents and one time. They are compressed in JavaScript, because what Node's
// own zlib writes differs between releases and processors.

import { createHash } from 'node:crypto';
import { gzipSync, unzipSync, zipSync } from 'fflate';
import { pack } from 'tar-stream';
import { compareText } from '../../../core/model/collections';
import type { Files } from './driver';

/** In the order of `files`. */
export async function tar(files: Files, time: Date): Promise<Uint8Array> {
  const archive = pack();
  for (const [name, content] of files) {
    archive.entry({ name, type: 'file', mode: 0o644, mtime: time }, Buffer.from(content));
  }
  archive.finalize();
  const chunks: Uint8Array[] = [];
  for await (const chunk of archive) chunks.push(chunk as Uint8Array);
  return Buffer.concat(chunks);
}

export async function tarGz(files: Files, time: Date): Promise<Uint8Array> {
  return gzipSync(await tar(files, time), { level: 9, mtime: 0 });
}

const zipYears = { first: Date.UTC(1980, 0, 1), last: Date.UTC(2099, 0, 1) };

/** In the order of `files`. */
export function zip(files: Files, time: Date): Uint8Array {
  const utc = new Date(Math.min(Math.max(time.getTime(), zipYears.first), zipYears.last));
  // A zip's times have no zone, and the library writes those of the local clock.
  const mtime = new Date(utc.toISOString().replace('Z', ''));
  const entries = Object.fromEntries([...files].map(([path, content]) => [path, Buffer.from(content)]));
  return zipSync(entries, { level: 9, mtime, os: 3, attrs: (0o100644 << 16) >>> 0 });
}

/** Nothing where the bytes are no zip. */
export function unzip(bytes: Uint8Array): Map<string, Uint8Array> | undefined {
  try {
    return new Map(Object.entries(unzipSync(bytes)));
  } catch {
    return undefined;
  }
}

/** Sorted by path. Of two files with one path, the later stays. */
export function mergeFiles(...parts: Iterable<readonly [string, Uint8Array | string]>[]): Files {
  return new Map(parts.flatMap((part) => [...part]).sort(([a], [b]) => compareText(a, b)));
}

export function prefixPaths(folder: string, files: Files): Files {
  return new Map([...files].map(([path, content]) => [`${folder}/${path}`, content]));
}

export function filterFiles(files: Files, keeps: (path: string) => boolean): Files {
  return new Map([...files].filter(([path]) => keeps(path)));
}

export function digest(
  algorithm: string,
  content: Uint8Array | string,
  encoding: 'hex' | 'base64' | 'base64url' = 'hex',
): string {
  return createHash(algorithm).update(content).digest(encoding);
}

/** The same for the same paths and contents, however they are packed. */
export function fingerprint(files: Files): string {
  return digest(
    'sha256',
    JSON.stringify([...mergeFiles(files)].map(([path, content]) => [path, digest('sha256', content)])),
  );
}
