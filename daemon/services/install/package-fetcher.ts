import { join } from 'node:path';
import { warn } from '../../../protocol/progress';
import { idOf, type LockedPackage, registryOf } from '../../core/lockfile/lock';
import type { Digests, PublishedRelease } from '../../core/model/release';
import { chunksOf } from '../../io/platform/file-chunks';
import type { Catalog } from '../../io/registry/catalog';
import { type EntryRequest, Store } from '../../io/store/store';
import { type PackageFiles, scanTree } from '../../io/store/tree';
import { scanVendored, type VendorFolder, vendoredPath, vendoredTarball } from '../../io/store/vendor-folder';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import { isOfflineMiss } from '../../project/offline';
import { catalogOf, type Project } from '../../project/project';
import { isSigned, refuseDroppedSigner, Signatures } from '../../project/signatures';
import { verifyVendored } from '../../project/vendored';
import { checkFetchedManifest } from './check-fetched-manifest';
import { withGitPackage } from './git-checkouts';

/** Where one request gets packages from: the store, else the vendor folder, a registry or git. */
export class PackageFetcher {
  readonly store: Store;
  /** How many tarballs came from a registry. */
  downloads = 0;
  readonly #signatures: Signatures;
  #offlineCatalog: Catalog | undefined;
  #hasMissedIndex = false;

  constructor(
    private readonly context: Context,
    private readonly project: Project,
  ) {
    this.store = new Store(context, context.daemon.home, context.daemon.trees);
    this.#signatures = new Signatures(context, project.catalog);
  }

  /** Like `forEachPackage`, for work that calls `withPackage`. */
  forEach<Item extends { readonly locked: LockedPackage }>(
    title: string,
    items: readonly Item[],
    work: (item: Item) => Promise<void>,
  ): Promise<void> {
    const hashes = items.flatMap(({ locked }) => locked.digests?.blake3 ?? []);
    const run = (): Promise<void> => forEachPackage(this.context, title, items, work);
    return this.context.dryRun ? this.store.withThrowawayBatch(hashes, run) : this.store.withBatch(hashes, run);
  }

  /** For a dry run, which fails wherever the real one would. */
  check(packages: readonly { readonly locked: LockedPackage; readonly vendor?: VendorFolder }[]): Promise<void> {
    return this.forEach('Checking', packages, async ({ locked, vendor }) => {
      if (vendor) await verifyVendored(this.context.signal, vendor, locked);
      await this.withPackage(locked, vendor, async () => {});
    });
  }

  /** `vendor` is given only if its copy of the package has just been found sound. */
  async withPackage<Result>(
    locked: LockedPackage,
    vendor: VendorFolder | undefined,
    use: (files: PackageFiles) => Promise<Result>,
  ): Promise<Result> {
    if (!locked.digests) {
      const { signal } = this.context;
      if (vendor) {
        const { tree } = await scanVendored(signal, vendor, locked);
        return use({ folder: join(vendor.path, vendoredPath(locked)), tree });
      }
      return withGitPackage(this.context, this.project.workspace, locked, async (folder) =>
        use({ folder, tree: await scanTree(signal, folder) }),
      );
    }
    const request = { id: idOf(locked), digests: locked.digests };
    const origin = vendor ? fromVendor(vendor, locked) : this.#fromRegistry(locked, locked.digests);
    return this.store.withPackage({ ...request, ...origin }, async (files) =>
      use(isSigned(locked) ? { ...files, bundle: await this.#signatures.keepInStore(locked, vendor) } : files),
    );
  }

  #fromRegistry(locked: LockedPackage, { blake3 }: Digests): TarballOrigin {
    const { catalog } = this.project;
    let line: Promise<PublishedRelease | undefined> | undefined;
    return {
      download: async (receive) => {
        line = this.#indexLine(catalog, locked);
        await catalog.download(registryOf(locked) ?? 'default', blake3, receive);
        this.downloads++;
      },
      // A package that is in the store must not wait for the network, so it gets whatever index is cached.
      accept: async (folder) => {
        const release = await (line ?? this.#indexLine(this.#cachedIndex(), locked));
        checkFetchedManifest(folder, locked, release);
        refuseDroppedSigner(locked, release?.published.signer);
      },
    };
  }

  #cachedIndex(): Catalog {
    this.#offlineCatalog ??= catalogOf({ ...this.context, offline: true }, this.project.workspace);
    return this.#offlineCatalog;
  }

  /** Never fails: the lock's hashes decide what is installed, and the line only adds checks. */
  async #indexLine(catalog: Catalog, locked: LockedPackage): Promise<PublishedRelease | undefined> {
    try {
      const { releases } = await catalog.index(registryOf(locked) ?? 'default', locked.name);
      return releases.find(
        ({ version, published }) => version.text === locked.version.text && published.blake3 === locked.digests?.blake3,
      );
    } catch (error) {
      const isExpected = catalog !== this.project.catalog || isOfflineMiss(error) || this.context.signal.aborted;
      // What keeps one index file away mostly keeps them all, so it is said once.
      if (!isExpected && !this.#hasMissedIndex) {
        this.#hasMissedIndex = true;
        const reason = error instanceof Error ? `\n${error.message}` : '';
        warn(this.context, { message: `only the lock vouches for a package whose index cannot be read${reason}` });
      }
      return undefined;
    }
  }
}

type TarballOrigin = Pick<EntryRequest, 'download' | 'accept'>;

function fromVendor(vendor: VendorFolder, locked: LockedPackage): TarballOrigin {
  const tarball = vendoredTarball(vendor.path, locked);
  return {
    async download(receive) {
      await receive(chunksOf(tarball), vendor.path);
    },
    accept: async (folder) => checkFetchedManifest(folder, locked, undefined),
  };
}
