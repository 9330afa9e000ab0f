import type { CheckedPackage } from '../../protocol/audit/signatures';
import { ProblemError } from '../../protocol/problem';
import { idOf, type Lock, type LockedPackage, registryOf } from '../core/lockfile/lock';
import type { Catalog } from '../io/registry/catalog';
import { isVendored, openVendorFolder } from '../io/store/vendor-folder';
import { serviceCaller } from './call-service';
import type { Context } from './context';
import { forEachPackage } from './for-each-package';
import { isOffline, isOfflineMiss } from './offline';
import type { Project } from './project';
import {
  catchUntrusted,
  isSigned,
  refuseDroppedSigner,
  refuseUnsigned,
  Signatures,
  type Signed,
  type VerifiedBundle,
} from './signatures';
import { vendorPathOf } from './vendored';

export interface SignatureChecks {
  readonly strictSigstore: boolean;
  /** Also ask the transparency log for each entry. */
  readonly asksLog?: boolean;
}

/** For `lock --strict-sigstore`. */
export async function demandSignatures(context: Context, project: Project, lock: Lock): Promise<void> {
  refuseUnsigned(lock.packages);
  const packages = await checkSignatures(context, project, lock, { strictSigstore: true });
  const problem = packages.find((each) => each.problem)?.problem;
  if (problem) throw new ProblemError(problem);
}

export async function checkSignatures(
  context: Context,
  project: Project,
  lock: Lock,
  { strictSigstore, asksLog }: SignatureChecks,
): Promise<CheckedPackage[]> {
  const signatures = new Signatures(context, project.catalog);
  const vendor = openVendorFolder(vendorPathOf(project.workspace));
  // With a network it is the registry's present bundle that is judged, so that a later change to it shows.
  const proofOf = async (locked: LockedPackage & Signed): Promise<VerifiedBundle> => {
    if (vendor && isVendored(vendor, locked)) return signatures.inVendor(locked, vendor);
    return (isOffline(context) && (await signatures.inStore(locked))) || signatures.atRegistry(locked);
  };
  const check = async (locked: LockedPackage): Promise<Pick<CheckedPackage, 'status' | 'logIndex'>> => {
    if (strictSigstore) refuseUnsigned([locked]);
    if (!isSigned(locked)) {
      refuseDroppedSigner(locked, await signerInIndex(project.catalog, locked));
      return { status: 'unsigned' };
    }
    const proof = await proofOf(locked);
    const logIndex = proof.bundle.verificationMaterial.tlogEntries[0]?.logIndex;
    if (!asksLog) return { status: 'verified', logIndex };
    const { confirmInLog } = await import('../io/signing/transparency');
    const wasAsked = await confirmInLog(serviceCaller(context), await signatures.root(), proof.bundle, idOf(locked));
    return { status: wasAsked ? 'verified' : 'proven', logIndex };
  };

  const items = lock.packages.flatMap((locked) => (locked.digests ? { locked, checked: [] as CheckedPackage[] } : []));
  await forEachPackage(context, 'Verifying', items, async ({ locked, checked }) => {
    const outcome = await check(locked).catch(catchUntrusted);
    const verdict =
      outcome instanceof ProblemError ? ({ status: 'failed', problem: outcome.problem } as const) : outcome;
    checked.push({ id: idOf(locked), signer: locked.signer, ...verdict });
  });
  return items.flatMap(({ checked }) => checked);
}

/** Offline, an index that is not cached leaves the lock's word standing. */
async function signerInIndex(catalog: Catalog, locked: LockedPackage): Promise<string | undefined> {
  try {
    const { releases } = await catalog.index(registryOf(locked) ?? 'default', locked.name);
    return releases.find(({ published }) => published.blake3 === locked.digests?.blake3)?.published.signer;
  } catch (error) {
    if (isOfflineMiss(error)) return undefined;
    throw error;
  }
}
