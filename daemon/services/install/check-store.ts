import { statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Check } from '../../../protocol/doctor/doctor';
import { ProblemError } from '../../../protocol/problem';
import { makeFolder, removeFile, writing } from '../../io/platform/files';
import { temporaryBeside } from '../../io/platform/temporary-files';
import { storeFolder, writableStoreHome } from '../../io/store/entry';
import { listEntries, totalBytes, verifyEntry } from '../../io/store/list-entries';
import type { Context } from '../../project/context';
import { storeLimitBytes } from './store-limit';

const mebibyte = 1024 * 1024;
/** Hashing the whole store is for `cache verify`. A check-up takes the latest entries, up to this much. */
const sampleBytes = 32 * mebibyte;
const lowDiskBytes = 256 * mebibyte;

/** Whether the store can be written, has room, and is sound where it was last used. */
export async function checkStore(context: Context): Promise<Check[]> {
  try {
    return [{ name: 'store', ...(await examineStore(context)) }];
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    return [{ name: 'store', status: 'failed', message: error.message, hint: error.problem.hint }];
  }
}

async function examineStore(context: Context): Promise<Omit<Check, 'name'>> {
  const { signal, daemon } = context;
  const folder = storeFolder(daemon.home);
  const standIn = writableStoreHome(daemon.home);
  if (standIn !== daemon.home) {
    const message = `\`${folder}\` cannot be written, so new packages are kept in \`${standIn}\``;
    return { status: 'warning', message, hint: 'set `MOCHI_HOME` to a folder that can be written' };
  }
  const probe = temporaryBeside(join(folder, 'probe'));
  makeFolder(folder);
  writing(folder, () => writeFileSync(probe, 'probe'));
  removeFile(probe);

  const entries = await listEntries(signal, daemon.home);
  let sampled = 0;
  for (const { blake3, record } of entries.toReversed()) {
    sampled += record.bytes;
    if (sampled > sampleBytes) break;
    const found = await verifyEntry(context, daemon.home, blake3);
    if (found.state !== 'damaged') continue;
    const message = `\`${record.id}\` is damaged in the store: ${found.fault}`;
    return { status: 'warning', message, hint: 'run `mochi pkg cache verify --repair`' };
  }

  const { bavail, bsize } = statfsSync(folder);
  const [free, used, limit] = [bavail * bsize, totalBytes(entries), storeLimitBytes(context)];
  const inMebibytes = (bytes: number): string => `${Math.ceil(bytes / mebibyte)} MiB`;
  const message = `\`${folder}\` uses ${inMebibytes(used)} of ${inMebibytes(limit)}, with ${inMebibytes(free)} free on its disk`;
  if (free < lowDiskBytes)
    return { status: 'warning', message, hint: 'free some space, or run `mochi pkg cache prune`' };
  if (used > limit) return { status: 'warning', message, hint: 'run `mochi pkg cache gc`, or raise `limit-gb`' };
  return { status: 'ok', message };
}
