import { existsSync } from 'node:fs';
import { chmod, copyFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { ProblemError } from '../../../protocol/problem';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { tryParseJson } from '../../core/model/json';
import { splitName } from '../../core/model/name';
import { jsonNestsTooDeeply } from '../../core/model/nesting';
import { fileProblem } from '../platform/file-errors';
import { namesIn, writeNewFile } from '../platform/files';
import { isLitter } from '../platform/litter';
import { isTemporary, temporaryBeside } from '../platform/temporary-files';
import type { Transaction } from '../platform/transaction';
import { masked } from '../platform/umask';
import { inspectTarball } from '../tarball/inspect-tarball';
import { digestsIfPresent } from './entry';
import { storeThreads } from './jobs';
import { describeMismatch } from './receive-tarball';
import { type Stamp, stampNow } from './stamp';
import { readText } from './stored-json';
import { contentDigest, differences, type PackageFiles, scanTree, type Tree, withoutLitter } from './tree';

const generator = 'mochi pkg vendor';

const listingSchema = v.object({
  path: v.string(),
  blake3: v.optional(v.string()),
  git_rev: v.optional(v.string()),
  /** A git package has no tarball, so its `contentDigest` is noted when it is copied from the commit. */
  tree: v.optional(v.string()),
});
const indexSchema = v.object({ version: v.literal(1), packages: v.record(v.string(), listingSchema) });

export type VendorListing = v.InferOutput<typeof listingSchema>;

export interface VendorFolder {
  readonly path: string;
  /** By `name@version`. Absent if the index is ours but cannot be read, as after a merge conflict. */
  readonly listings?: ReadonlyMap<string, VendorListing>;
}

/** A folder without our index may be Go's, and is not ours to read. */
export function openVendorFolder(path: string): VendorFolder | undefined {
  const text = readText(join(path, 'index.json'));
  if (!text?.includes(`"${generator}"`)) return undefined;
  const index = jsonNestsTooDeeply(text) ? undefined : tryParseJson(text, indexSchema);
  return { path, listings: index && new Map(Object.entries(index.packages)) };
}

type Named = Pick<LockedPackage, 'name' | 'version'>;

/** Follows from the lock alone: the `path` in the index is for people and other tools, and is never followed. */
export function vendoredPath({ name, version }: Named): string {
  const { scope, base } = splitName(name);
  return `packages/${scope ?? '-'}/${base}/${version.text}`;
}

export function vendoredTarball(vendorPath: string, locked: Named): string {
  return join(vendorPath, `${vendoredPath(locked)}.tar.zst`);
}

export function vendoredBundle(vendorPath: string, locked: Named): string {
  return `${vendoredTarball(vendorPath, locked)}.sigstore`;
}

export function isVendored({ listings }: VendorFolder, locked: LockedPackage): boolean {
  const listing = listings?.get(idOf(locked));
  return listing !== undefined && listing.git_rev === locked.gitRev;
}

/** A git package's files, without any litter that has joined them. */
export async function scanVendored(
  signal: AbortSignal,
  vendor: VendorFolder,
  locked: LockedPackage,
): Promise<{ tree: Tree; stamp: Stamp; isAsListed: boolean }> {
  const { stamp, ...found } = await scanTree(signal, join(vendor.path, vendoredPath(locked)));
  const listed = vendor.listings?.get(idOf(locked))?.tree;
  const tree = [found, withoutLitter(found)].find((each) => contentDigest(each) === listed);
  return { tree: tree ?? found, stamp, isAsListed: tree !== undefined };
}

export interface VendoredCheck {
  readonly faults: readonly string[];
  /** Of a sound copy: the `contentDigest` of the package, and a stamp that covers its tarball and bundle too. */
  readonly sound?: { readonly content: string; readonly stamp: Stamp };
}

/** Ties the tarball to the lock's hashes, and the tree to the tarball. */
export async function findVendorDamage(
  signal: AbortSignal,
  vendor: VendorFolder,
  locked: LockedPackage,
): Promise<VendoredCheck> {
  if (!locked.digests) {
    const { tree, stamp, isAsListed } = await scanVendored(signal, vendor, locked);
    if (isAsListed) return { faults: [], sound: { content: contentDigest(tree), stamp } };
    return { faults: ['its files are not those that were copied from the locked commit'] };
  }
  const root = join(vendor.path, vendoredPath(locked));
  const beside = [vendoredTarball, ...(locked.signer ? [vendoredBundle] : [])].map((pathOf) =>
    stampNow(root, `../${basename(pathOf(vendor.path, locked))}`),
  );
  const tarball = vendoredTarball(vendor.path, locked);
  const actual = await digestsIfPresent(signal, tarball);
  if (!actual) return { faults: ['its tarball is missing'] };
  if (describeMismatch(locked.digests, actual)) return { faults: ['its tarball does not match the lock'] };
  if (locked.signer === undefined && existsSync(vendoredBundle(vendor.path, locked))) {
    return { faults: ['it was signed when it was vendored, and the lock has it unsigned'] };
  }
  const { files } = await inspectTarball(signal, tarball, idOf(locked));
  const tree = await scanTree(signal, root);
  const faults = differences(files, tree);
  if (faults.length > 0) return { faults };
  return { faults, sound: { content: contentDigest({ files, others: [] }), stamp: [...tree.stamp, ...beside] } };
}

export function refuseForeignFolder(path: string): void {
  if (
    openVendorFolder(path) ||
    namesIn(path).every((name) => isTemporary(name) || isLitter(name) || name === '.gitkeep')
  )
    return;
  throw new ProblemError({
    code: 'M057_VENDOR_E002',
    message: `\`${path}\` holds files that \`${generator}\` did not write`,
    hint: 'name another folder, as in `mochi pkg vendor mochi-vendor`',
  });
}

/** The copies are writable, as they will be in any clone of the project. */
export async function copyIntoVendor(
  signal: AbortSignal,
  vendorPath: string,
  locked: LockedPackage,
  { folder, tree, tarball, bundle }: PackageFiles,
): Promise<VendorListing> {
  const path = vendoredPath(locked);
  const target = join(vendorPath, path);
  await storeThreads.run(signal, 'placeTree', { tree, source: folder, target, method: 'copy', isWritable: true });
  if (!tarball) return { path, git_rev: locked.gitRev, tree: contentDigest(tree) };
  const copy = vendoredTarball(vendorPath, locked);
  try {
    await copyFile(tarball, copy);
    await chmod(copy, masked(0o666));
    if (bundle) writeNewFile(vendoredBundle(vendorPath, locked), bundle);
  } catch (error) {
    throw fileProblem(error, 'write', copy);
  }
  return { path, blake3: locked.digests?.blake3 };
}

/** `fill` builds a whole new vendor folder beside the old one, whose packages are replaced only if that succeeds. */
export async function replaceVendored(
  transaction: Transaction,
  path: string,
  fill: (staging: string) => Promise<Record<string, VendorListing>>,
): Promise<void> {
  const staging = temporaryBeside(path);
  transaction.makeStaging(staging);
  const packages = await fill(staging);
  await transaction.write(
    { path: join(path, 'index.json'), content: `${JSON.stringify({ version: 1, generator, packages }, null, 2)}\n` },
    // Git must neither convert line ends here nor skip files that the project ignores elsewhere.
    { path: join(path, '.gitattributes'), content: '* -text\n' },
    { path: join(path, '.gitignore'), content: '!*\n' },
  );
  if (existsSync(join(path, 'packages'))) transaction.move(join(path, 'packages'), join(staging, 'old'));
  if (existsSync(join(staging, 'packages'))) transaction.move(join(staging, 'packages'), join(path, 'packages'));
}
