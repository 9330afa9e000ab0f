import { type Dirent, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import picomatch from 'picomatch';
import { defaultVendorFolder } from '../../core/manifest/manifest';
import { sortedUnique } from '../../core/model/collections';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { errorCode, fileProblem, isMissing } from '../platform/file-errors';

export function isGlob(pattern: string): boolean {
  return /[*?[{]/.test(pattern);
}

/**
 * The folders that a pattern matches, sorted. Wildcards skip hidden, installed and vendored folders, and `**`
 * follows no link, so the scan always ends.
 */
export function expandPattern(root: AbsolutePath, pattern: string, vendor = defaultVendorFolder): AbsolutePath[] {
  const vendored = absolutePath(root, vendor);
  const children = (directory: AbsolutePath, accepts: (entry: Dirent) => boolean): AbsolutePath[] =>
    entriesOf(directory)
      .filter((entry) => !entry.name.startsWith('.') && entry.name !== 'node_modules' && accepts(entry))
      .map((entry) => absolutePath(directory, entry.name))
      .filter((child) => child !== vendored);
  const descendants = (directory: AbsolutePath): AbsolutePath[] => [
    directory,
    ...children(directory, (entry) => entry.isDirectory()).flatMap(descendants),
  ];
  const step = (directories: AbsolutePath[], segment: string): AbsolutePath[] => {
    if (segment === '**') return sortedUnique(directories.flatMap(descendants));
    if (!isGlob(segment)) return directories.map((directory) => absolutePath(directory, segment));
    const fits = picomatch(segment, { noextglob: true });
    const accepts = (entry: Dirent): boolean => !entry.isFile() && fits(entry.name);
    return sortedUnique(directories.flatMap((directory) => children(directory, accepts)));
  };
  return pattern.split('/').reduce(step, [root]);
}

/** The folder is given from the root, and need not exist. */
export function matches(pattern: string, folder: string): boolean {
  return pattern === folder || (isGlob(pattern) && picomatch.isMatch(folder, pattern, { noextglob: true }));
}

/** Whether a pattern matches a folder or one above it. */
export function covers(pattern: string, folder: string): boolean {
  return matches(pattern, folder) || (folder.includes('/') && covers(pattern, posix.dirname(folder)));
}

function entriesOf(directory: AbsolutePath): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true });
  } catch (error) {
    if (isMissing(error) || errorCode(error) === 'ELOOP') return [];
    throw fileProblem(error, 'read', directory);
  }
}
