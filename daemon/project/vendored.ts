import { join } from 'node:path';
import { ProblemError } from '../../protocol/problem';
import { idOf, type LockedPackage } from '../core/lockfile/lock';
import { defaultVendorFolder } from '../core/manifest/manifest';
import { type AbsolutePath, absolutePath } from '../core/model/path';
import { findVendorDamage, type VendoredCheck, type VendorFolder } from '../io/store/vendor-folder';
import type { Workspace } from '../io/workspace/workspace';

export function vendorPathOf({ root, settings }: Workspace): AbsolutePath {
  return absolutePath(root, settings.vendor ?? defaultVendorFolder);
}

/** Fails unless the vendored copy is sound. Its stamp saves looking at it again. */
export async function verifyVendored(
  signal: AbortSignal,
  vendor: VendorFolder,
  locked: LockedPackage,
): Promise<NonNullable<VendoredCheck['sound']>> {
  const { sound, faults } = await findVendorDamage(signal, vendor, locked);
  if (sound) return sound;
  const findings = faults.map((fault) => `${idOf(locked)}: ${fault}`);
  throw vendorDiffers(vendor, findings);
}

export function vendorDiffers({ path }: VendorFolder, findings: readonly string[]): ProblemError {
  return new ProblemError({
    code: 'M057_BLOB_E006',
    message: [`\`${path}\` is not what the lock describes`, ...findings].join('\n'),
    hint: 'run `mochi pkg vendor` to write it again; to change a package, override it with a `path` in `[workspace.overrides]`',
  });
}

/** Names what the folder holds instead, since the usual cause is a lock and a folder from different commits. */
export function vendorLacks(vendor: VendorFolder, missing: readonly LockedPackage[]): ProblemError {
  const hint = 'run `mochi pkg vendor` to bring it up to date';
  if (!vendor.listings) {
    const message = `\`${join(vendor.path, 'index.json')}\` is damaged, or from a later version of mochid`;
    return new ProblemError({ code: 'M057_VENDOR_E002', message, hint });
  }
  const held = [...vendor.listings.keys()];
  const lines = missing.map((locked) => {
    const others = held.filter((id) => id.startsWith(`${locked.name}@`));
    const instead = others.includes(idOf(locked)) ? 'another commit' : others.join(', ');
    return `${idOf(locked)}${instead && ` (it has ${instead})`}`;
  });
  const subject = missing.length === 1 ? 'a locked package is' : `${missing.length} locked packages are`;
  const message = [`${subject} absent from the vendor folder \`${vendor.path}\``, ...lines].join('\n');
  return new ProblemError({ code: 'M057_VENDOR_E001', message, hint });
}
