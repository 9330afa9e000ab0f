import { lstatSync, type Stats } from 'node:fs';
import * as v from 'valibot';
import { readingIfPresent } from '../platform/files';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import type { Tree } from './tree';

/**
 * What `lstat` said of each file and folder of a tree whose content was known to be right. Nobody can set a change
 * time, and a folder's moves when something is added to it, so a tree that still fits its stamp need not be read.
 */
export const stampSchema = v.array(v.tuple([v.string(), v.number(), v.number(), v.number()]));

export type Stamp = readonly (readonly [path: string, inode: number, mode: number, changedAt: number])[];

/** `touched`: the very same files, but with newer change times, as making or removing a hard link also causes. */
export type StampVerdict = 'same' | 'touched' | 'different';

export function pathsOf({ folders, files }: Tree): string[] {
  return ['.', ...folders, ...files.map(({ path }) => path)];
}

export async function takeStamp(signal: AbortSignal, root: string, paths: readonly string[]): Promise<Stamp> {
  const stamp: Stamp[number][] = [];
  for (const path of paths) {
    const { ino = 0, mode = 0, ctimeMs = 0 } = statusOf(root, path) ?? {};
    stamp.push([path, ino, mode, ctimeMs]);
    await yieldToEventLoop(signal);
  }
  return stamp;
}

export function checkStamp(root: string, stamp: Stamp): StampVerdict {
  let verdict: StampVerdict = stamp.length > 0 ? 'same' : 'different';
  for (const [path, inode, mode, changedAt] of stamp) {
    const status = statusOf(root, path);
    if (status?.ino !== inode || status.mode !== mode) return 'different';
    if (status.ctimeMs !== changedAt) verdict = 'touched';
  }
  return verdict;
}

function statusOf(root: string, path: string): Stats | undefined {
  const file = path === '.' ? root : `${root}/${path}`;
  return readingIfPresent(file, () => lstatSync(file));
}
