import type { AuditedBlob, BlobAudit } from '../../../protocol/install/cache';
import { warn } from '../../../protocol/progress';
import { type LockedPackage, registryOf } from '../../core/lockfile/lock';
import type { Digests } from '../../core/model/release';
import type { Catalog } from '../../io/registry/catalog';
import { verifyEntry } from '../../io/store/list-entries';
import { describeMismatch } from '../../io/store/receive-tarball';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import { currentLock } from '../../project/locking/ensure-lock';
import { isOfflineMiss } from '../../project/offline';
import { openProject } from '../../project/project';

/** Changes nothing, so that what it finds can still be looked into. */
export async function auditBlobs(context: Context): Promise<BlobAudit> {
  const project = openProject(context);
  const { packages } = await currentLock(context, project);
  const items = packages.flatMap((locked) => (locked.digests ? { locked, digests: locked.digests } : []));
  const audited = new Map<LockedPackage, AuditedBlob>();
  await forEachPackage(context, 'Auditing', items, async ({ locked, digests }) => {
    const { blake3, sha256 } = digests;
    const found = await verifyEntry(context, context.daemon.home, blake3, sha256);
    const servedBy = found.state === 'absent' ? undefined : found.record?.servedBy;
    const fault = found.state === 'damaged' ? found.fault : await indexFault(context, project.catalog, locked, digests);
    const status = fault && found.state !== 'damaged' ? 'index-differs' : found.state;
    audited.set(locked, { name: locked.name, version: locked.version.text, blake3, status, fault, servedBy });
  });
  return { packages: packages.flatMap((locked) => audited.get(locked) ?? []) };
}

async function indexFault(
  context: Context,
  catalog: Catalog,
  locked: LockedPackage,
  digests: Digests,
): Promise<string | undefined> {
  try {
    const { releases } = await catalog.index(registryOf(locked) ?? 'default', locked.name);
    const release = releases.find(({ version }) => version.text === locked.version.text);
    if (!release) return 'the index no longer lists it';
    return describeMismatch(digests, release.published) && 'the index has other hashes than the lock';
  } catch (error) {
    if (!isOfflineMiss(error)) throw error;
    warn(context, { message: 'some packages were not checked against the index, which is not cached' });
    return undefined;
  }
}
