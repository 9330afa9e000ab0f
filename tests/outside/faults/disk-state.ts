import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { Folder } from '../../support/folder';

/** Each file's content by its path. */
export type DiskState = Record<string, string>;

/** Locks, logs, caches and notes with times in them, which no two runs leave alike. */
const bookkeeping =
  /^(notes|registry|home\/(daemon|locks|store\/(locks|projects)))\/|\.sqlite|(deps|\.last-sync|\.sync-state)\.json$|\.write\.lock$/;
const workInProgress = /\.tmp(\/|$)|\/store\/tmp\/|\/deps\.staging\//;
/** Folders that must appear and go as a whole. */
const packageFolder = /^(home\/store\/extracted\/\w+|app\/\.mochi\/deps\/(@\w+\/)?\w+|app\/[\w-]+\/packages)\//;

export function diskStateOf(root: Folder): DiskState {
  // A store that finds a tarball without its record no longer knows who served it.
  const read = (path: string) =>
    readFileSync(root.path(path), 'latin1')
      .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, '[TIME]')
      .replace(/,"servedBy":"[^"]*"/, '')
      .replace(/127\.0\.0\.1:\d+/g, '[SERVER]');
  return Object.fromEntries(root.list().flatMap((path) => (bookkeeping.test(path) ? [] : [[path, read(path)]])));
}

export function withoutWorkInProgress(state: DiskState): DiskState {
  return only(state, (path) => !workInProgress.test(path));
}

export function only(state: DiskState, isWanted: (path: string) => boolean): DiskState {
  return Object.fromEntries(Object.entries(state).filter(([path]) => isWanted(path)));
}

/** Every file and every package's folder is as it was or as it will be, and no record names what is not there. */
export function expectNothingPartial(found: DiskState, before: DiskState, after: DiskState) {
  const paths = Object.keys(withoutWorkInProgress({ ...before, ...found }));
  for (const path of paths.filter((each) => !packageFolder.test(each))) {
    expect([before[path], after[path]], path).toContain(found[path]);
  }
  for (const folder of new Set(paths.flatMap((path) => packageFolder.exec(path)?.[0] ?? []))) {
    const within = (state: DiskState) => only(state, (path) => path.startsWith(folder));
    expect([{}, within(before), within(after)], folder).toContainEqual(within(found));
  }
  const has = (pattern: string) => Object.keys(found).some((path) => new RegExp(pattern).test(path));
  for (const [path, content] of Object.entries(withoutWorkInProgress(found))) {
    const [, stored] = /^home\/store\/records\/(\w+)/.exec(path) ?? [];
    if (stored) expect(has(`store/blobs/.*${stored}`) && has(`store/extracted/${stored}`), path).toBe(true);
    if (!/^(mirror|published)\//.test(path)) continue;
    for (const [, listed] of content.matchAll(/"b3":"(\w+)"/g)) {
      expect(has(`^(mirror|published)/blobs/.*/${listed}$`), path).toBe(true);
    }
  }
}
