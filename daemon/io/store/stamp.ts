import type { Stats } from 'node:fs';
import * as v from 'valibot';
import { lstatIfPresent } from '../platform/files';

/**
 * What `lstat` said of each file and folder of a tree whose content was known to be right. Nobody can set a change
 * time, and a folder's moves when something is added to it, so a tree that still fits its stamp need not be read. One
 * that does not may be sound all the same: it may be a copy, and making or removing a hard link moves the time too.
 */
export const stampSchema = v.array(v.tuple([v.string(), v.number(), v.number(), v.number()]));

export type StampEntry = readonly [path: string, inode: number, mode: number, changedAt: number];
/** Paths are relative to the tree's root, which comes first, as `.`. */
export type Stamp = readonly StampEntry[];

export function stampEntry(path: string, stats: Stats | undefined): StampEntry {
  return [path, stats?.ino ?? 0, stats?.mode ?? 0, stats?.ctimeMs ?? 0];
}

export function stampNow(root: string, path: string): StampEntry {
  return stampEntry(path, lstatIfPresent(pathIn(root, path)));
}

export function fitsStamp(root: string, stamp: Stamp): boolean {
  return stamp.length > 0 && stamp.every((entry) => fitsEntry(entry, lstatIfPresent(pathIn(root, entry[0]))));
}

export function fitsEntry([, inode, mode, changedAt]: StampEntry, stats: Stats | undefined): boolean {
  return stats?.ino === inode && stats.mode === mode && stats.ctimeMs === changedAt;
}

/**
 * A new stamp for a tree whose folders are as they were, and whose files are the very inodes of `source`. It is as good
 * as the source, so ask whether that has changed only after this call.
 */
export function restampLinks(root: string, stamp: Stamp, source: Stamp): Stamp | undefined {
  const inodes = new Map(source.map(([path, inode]) => [path, inode]));
  const fresh: StampEntry[] = [];
  for (const entry of stamp) {
    const [path, inode, mode] = entry;
    const stats = lstatIfPresent(pathIn(root, path));
    const isLink = stats?.isFile() && stats.ino === inode && stats.mode === mode && inodes.get(path) === inode;
    if (!isLink && !fitsEntry(entry, stats)) return undefined;
    fresh.push(stampEntry(path, stats));
  }
  return fresh;
}

export function pathIn(root: string, path: string): string {
  return path === '.' ? root : `${root}/${path}`;
}

/** Whether the path is a file beside the tree, such as its tarball. */
export function isOutside(path: string): boolean {
  return path.startsWith('../');
}
