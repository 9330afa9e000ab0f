import { renameSync } from 'node:fs';
import { errorCode } from './file-errors';

const pausesMs = [5, 10, 25, 50, 100, 250, 500, 1000];

/**
 * Windows refuses to rename what another program has open, as virus scanners and indexers have each new file for a
 * moment. There the rename is tried again for two seconds.
 */
export function renamePatiently(source: string, target: string): void {
  for (let attempt = 0; ; attempt++) {
    try {
      renameSync(source, target);
      return;
    } catch (error) {
      const pause = pausesMs[attempt];
      const mayPass = process.platform === 'win32' && /^E(PERM|ACCES|BUSY)$/.test(errorCode(error) ?? '');
      if (!mayPass || pause === undefined) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}
