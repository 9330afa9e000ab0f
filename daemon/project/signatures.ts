import { readFileSync } from 'node:fs';
import type { Readable } from 'node:stream';
import type { Code } from '../../protocol/codes';
import { ProblemError } from '../../protocol/problem';
import { idOf, type LockedPackage, registryOf } from '../core/lockfile/lock';
import type { Digests } from '../core/model/release';
import { writeAtomically } from '../io/platform/atomic-write';
import { readingIfPresent } from '../io/platform/files';
import type { Catalog } from '../io/registry/catalog';
import { maxBundleBytes } from '../io/signing/statement';
import type { TrustRoot } from '../io/signing/trust-root';
import type { VerifiedRelease } from '../io/signing/verify-bundle';
import { entryPaths, writableStoreHome } from '../io/store/entry';
import { type VendorFolder, vendoredBundle } from '../io/store/vendor-folder';
import type { Context } from './context';
import type { ReleaseVerifier } from './release-verifier';

/** A release in a registry, as a lock or an index line has it. */
export type PinnedRelease = Pick<LockedPackage, 'name' | 'version' | 'source' | 'signer'> & {
  readonly digests: Digests;
};
export type Signed = PinnedRelease & { readonly signer: string };

export interface VerifiedBundle extends VerifiedRelease {
  readonly bytes: Buffer;
}

export function isSigned<Package extends LockedPackage | PinnedRelease>(locked: Package): locked is Package & Signed {
  return locked.signer !== undefined && locked.digests !== undefined;
}

/** Checks bundles against the lock's hashes and signer, on every use. Sigstore is loaded only once a package is signed. */
export class Signatures {
  #verifier: Promise<ReleaseVerifier> | undefined;

  constructor(
    private readonly context: Context,
    private readonly catalog: Catalog,
  ) {}

  async root(): Promise<TrustRoot> {
    return (await this.#loadVerifier()).root;
  }

  /** Call it while the store lends the package. A sound bundle is kept there, for use offline. */
  async keepInStore(locked: Signed, vendor: VendorFolder | undefined): Promise<Buffer> {
    const kept = await this.inStore(locked);
    const { bytes } = vendor ? await this.inVendor(locked, vendor) : (kept ?? (await this.atRegistry(locked)));
    const { home } = this.context.daemon;
    const path = entryPaths(writableStoreHome(home, [locked.digests.blake3]), locked.digests.blake3).bundle;
    if (!kept) await writeAtomically({ path, content: bytes });
    return bytes;
  }

  /** Nothing where the store's copy is missing or damaged, since another can be fetched. */
  async inStore(locked: Signed): Promise<VerifiedBundle | undefined> {
    const { home } = this.context.daemon;
    const { blake3 } = locked.digests;
    const bytes =
      readIfPresent(entryPaths(home, blake3).bundle) ??
      readIfPresent(entryPaths(writableStoreHome(home, [blake3]), blake3).bundle);
    const outcome = bytes && (await this.verify(locked, bytes).catch(catchUntrusted));
    return outcome instanceof ProblemError ? undefined : outcome;
  }

  async inVendor(locked: Signed, { path }: VendorFolder): Promise<VerifiedBundle> {
    const bytes = readIfPresent(vendoredBundle(path, locked));
    if (!bytes)
      throw missingBundleError(locked, `the vendor folder \`${path}\``, 'run `mochi pkg vendor` to write it again');
    return this.verify(locked, bytes);
  }

  async atRegistry(locked: Signed): Promise<VerifiedBundle> {
    let refusal: ProblemError | undefined;
    const receive = async (stream: Readable): Promise<VerifiedBundle> => {
      const outcome = await this.verify(locked, await startOf(stream, maxBundleBytes)).catch(catchUntrusted);
      if (!(outcome instanceof ProblemError)) return outcome;
      refusal = outcome;
      // With this code, the catalog tries the next mirror.
      throw new ProblemError({ ...outcome.problem, code: 'M057_BLOB_E001' });
    };
    try {
      return await this.catalog.download(registryOf(locked) ?? 'default', locked.digests.blake3, receive, '.sigstore');
    } catch (error) {
      const code = error instanceof ProblemError && error.problem.code;
      if (code === 'M057_BLOB_E007')
        throw missingBundleError(locked, 'the registry', 'do not use it; tell whoever runs the registry');
      throw (code === 'M057_BLOB_E001' && refusal) || error;
    }
  }

  async verify(locked: Signed, bytes: Buffer): Promise<VerifiedBundle> {
    const verifier = await this.#loadVerifier();
    const artifact = { id: idOf(locked), digests: locked.digests };
    return { ...(await verifier.verify(bytes, artifact, locked.signer)), bytes };
  }

  #loadVerifier(): Promise<ReleaseVerifier> {
    this.#verifier ??= import('./release-verifier').then(({ ReleaseVerifier }) => new ReleaseVerifier(this.context));
    return this.#verifier;
  }
}

const untrustedCodes: Code[] = ['M057_SIG_E004', 'M057_SIG_E005', 'M057_SIG_E006', 'M057_LOCK_E002'];

/** Gives back a verdict against a signature, and throws what left the question open. */
export function catchUntrusted(error: unknown): ProblemError {
  if (error instanceof ProblemError && untrustedCodes.includes(error.problem.code)) return error;
  throw error;
}

/** For `--strict-sigstore`. Git and path packages are the project's own choice of source, and have no signature. */
export function refuseUnsigned(packages: readonly LockedPackage[]): void {
  const unsigned = packages.filter(({ digests, signer }) => digests && signer === undefined);
  if (unsigned.length === 0) return;
  throw new ProblemError({
    code: 'M057_SIG_E004',
    message: ['`--strict-sigstore` allows no unsigned package', ...unsigned.map(idOf)].join('\n'),
    hint: 'move to versions that are signed, which `mochi pkg info <PACKAGE>` shows',
  });
}

/** Deleting a line of the lock must not be a way around the check. */
export function refuseDroppedSigner(locked: LockedPackage, signerInIndex: string | undefined): void {
  if (signerInIndex === undefined || locked.signer !== undefined) return;
  throw new ProblemError({
    code: 'M057_LOCK_E002',
    message: `\`${idOf(locked)}\` is signed by \`${signerInIndex}\`, and the lock has it unsigned`,
    hint: 'run `mochi pkg lock`, which records the signer',
  });
}

function missingBundleError(locked: Signed, place: string, hint: string): ProblemError {
  const message = `\`${idOf(locked)}\` is signed by \`${locked.signer}\`, and ${place} lacks the bundle that proves it`;
  return new ProblemError({ code: 'M057_SIG_E004', message, hint });
}

function readIfPresent(path: string): Buffer | undefined {
  return readingIfPresent(path, () => readFileSync(path));
}

/** What is cut off here fails as malformed. */
async function startOf(stream: Readable, most: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > most) break;
  }
  return Buffer.concat(chunks).subarray(0, most);
}
