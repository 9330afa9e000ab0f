import { createHash, hash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { compareText } from '../../core/model/collections';
import { readInChunks } from '../platform/file-chunks';
import { fileProblem } from '../platform/file-errors';
import { readingIfPresent } from '../platform/files';
import { isLitter } from '../platform/litter';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import { type Stamp, type StampEntry, stampEntry, stampNow } from './stamp';

/** What a folder holds. Paths are relative, with forward slashes. */
export interface Tree {
  /** Parents first. */
  readonly folders: readonly string[];
  readonly files: readonly TreeFile[];
  /** Links and other things that a package cannot hold. */
  readonly others: readonly string[];
}

export interface TreeFile {
  readonly path: string;
  readonly size: number;
  readonly sha256: string;
  /** The permission bits. */
  readonly mode: number;
}

/** A package's verified files, which stay put only while they are lent. */
export interface PackageFiles {
  readonly folder: string;
  readonly tree: Tree;
  /** Of a registry package, whose folder is in the store. */
  readonly tarball?: string;
  /** Of a folder in the store that is being watched. */
  readonly stamp?: Stamp;
  /** Of a signed one, verified. */
  readonly bundle?: Uint8Array;
}

export const hasExecutableBit = process.platform !== 'win32';

export function isExecutable({ mode }: TreeFile): boolean {
  return hasExecutableBit && (mode & 0o100) !== 0;
}

/**
 * Reads and hashes everything below a folder, following no link. A missing folder is an empty tree. Each path is stamped
 * before it is read, so the stamp fits no later change.
 */
export async function scanTree(signal: AbortSignal, root: string): Promise<Tree & { readonly stamp: Stamp }> {
  const tree = { folders: [] as string[], files: [] as TreeFile[], others: [] as string[], stamp: [] as StampEntry[] };
  const visit = async (prefix: string): Promise<void> => {
    const folder = join(root, prefix);
    tree.stamp.push(stampNow(root, prefix.slice(0, -1) || '.'));
    for (const entry of readingIfPresent(folder, () => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = prefix + entry.name;
      if (entry.isDirectory()) {
        tree.folders.push(path);
        await visit(`${path}/`);
      } else {
        const file = entry.isFile() && (await scanFile(signal, root, path, tree.stamp));
        if (file) tree.files.push(file);
        else tree.others.push(path);
      }
      await yieldToEventLoop(signal);
    }
  };
  await visit('');
  return tree;
}

export function withoutLitter(tree: Tree): Tree {
  return { ...tree, files: tree.files.filter(({ path }) => !isLitter(path)) };
}

/** A watched tree is installed again and again. */
const contentDigests = new WeakMap<object, string>();

/** Covers paths and contents, so it is the same on every system and after a trip through git. */
export function contentDigest(tree: Listing<Pick<TreeFile, 'path' | 'sha256'>>): string {
  const digest = contentDigests.get(tree) ?? digestOf(tree, ({ sha256 }) => sha256);
  contentDigests.set(tree, digest);
  return digest;
}

/** Covers the modes too. */
export function exactDigest(tree: Tree): string {
  return digestOf(tree, (file) => `${file.sha256} ${isExecutable(file)} ${(file.mode & 0o222) !== 0}`);
}

/** One phrase for each file in which a copy departs from the original. Litter does not count, nor do modes: git loses some. */
export function differences(original: readonly Pick<TreeFile, 'path' | 'sha256'>[], copy: Tree): string[] {
  const unseen = new Map(original.map((file) => [file.path.normalize(), file]));
  const found = copy.others.map((path) => `\`${path}\` is not a plain file`);
  for (const { path, sha256 } of copy.files) {
    const expected = unseen.get(path.normalize());
    unseen.delete(path.normalize());
    if (!expected && !isLitter(path)) found.push(`\`${path}\` was added`);
    else if (expected && expected.sha256 !== sha256) found.push(`\`${path}\` was changed`);
  }
  return [...found, ...[...unseen.keys()].map((path) => `\`${path}\` is missing`)].sort(compareText);
}

interface Listing<File> {
  readonly files: readonly File[];
  readonly others: readonly string[];
}

function digestOf<File extends { path: string }>(
  { files, others }: Listing<File>,
  describe: (file: File) => string,
): string {
  const lines = [...files.map((file) => `${file.path}\0${describe(file)}`), ...others];
  const sorted = lines.map((line) => line.normalize()).sort(compareText);
  return hash('sha256', JSON.stringify(sorted));
}

async function scanFile(
  signal: AbortSignal,
  root: string,
  path: string,
  stamp: StampEntry[],
): Promise<TreeFile | undefined> {
  const file = `${root}/${path}`;
  const descriptor = readingIfPresent(file, () => openSync(file, 'r'));
  if (descriptor === undefined) return undefined;
  try {
    const hasher = createHash('sha256');
    const stats = fstatSync(descriptor);
    stamp.push(stampEntry(path, stats));
    await readInChunks(signal, descriptor, (bytes) => hasher.update(bytes));
    return { path, size: stats.size, sha256: hasher.digest('hex'), mode: stats.mode & 0o777 };
  } catch (error) {
    throw fileProblem(error, 'read', file);
  } finally {
    closeSync(descriptor);
  }
}
