// A commit only points at the files of a submodule, and at those that Git LFS keeps. We fetch neither, and say so.

import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Warning } from '../../../protocol/problem';
import { listOfLiterals } from '../../core/model/english-list';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';

/** A checkout never changes. */
const known = new LRUCache<string, Warning[]>({ max: 256 });

/** Of what is missing below `folder`, in the checkout at `root`. */
export function missingContentWarnings(url: string, root: AbsolutePath, folder: AbsolutePath): Warning[] {
  const warnings = known.get(folder) ?? findMissing(url, root, folder);
  known.set(folder, warnings);
  return warnings;
}

function findMissing(url: string, root: AbsolutePath, folder: AbsolutePath): Warning[] {
  const submodules: string[] = [];
  const pointers: string[] = [];
  const hasSubmodules = existsSync(join(root, '.gitmodules'));
  const folders = [folder];
  for (const directory of folders) {
    const entries = readdirSync(directory, { withFileTypes: true });
    // Git has no other way to hold an empty folder.
    if (entries.length === 0 && hasSubmodules) submodules.push(portableRelative(root, directory));
    for (const entry of entries) {
      const path = absolutePath(directory, entry.name);
      if (entry.isDirectory()) folders.push(path);
      else if (isLfsPointer(path)) pointers.push(portableRelative(root, path));
    }
  }
  const hint = 'if the package needs that content, clone it yourself and depend on it by `path`';
  const warning = (paths: string[], what: string): Warning[] =>
    paths.length === 0 ? [] : [{ message: `\`${url}\` ${what}: ${listOfLiterals(paths.sort(), 5)}`, hint }];
  return [
    ...warning(submodules, 'has submodules, which are not fetched and stay empty'),
    ...warning(pointers, 'has Git LFS files, of which only the pointers are fetched'),
  ];
}

/** Git LFS's specification keeps a pointer under 1 KiB, and its three lines take over 100 bytes. */
function isLfsPointer(path: string): boolean {
  const { size } = statSync(path);
  return (
    size > 100 &&
    size < 1024 &&
    /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\//.test(readFileSync(path, 'latin1'))
  );
}
