import { spawnSync } from 'node:child_process';
import { basename, dirname } from 'node:path';
import type { Environment } from '../../../protocol/environment';
import type { AbsolutePath } from '../../core/model/path';

/**
 * Ours and theirs of a file that git has left unmerged, exactly as they were committed. Nothing once the file has been
 * added, or without git. It blocks for a few milliseconds, which only a project in mid-merge pays.
 */
export function mergeStagesOf(path: AbsolutePath, env: Environment, maxBytes: number): Buffer[] | undefined {
  const stages = [2, 3].map((stage) =>
    spawnSync('git', ['-C', dirname(path), 'cat-file', 'blob', `:${stage}:./${basename(path)}`], {
      // Windows looks for a program in the working folder first, and a project may hold anything.
      cwd: dirname(process.execPath),
      env,
      maxBuffer: maxBytes,
      timeout: 10_000,
      windowsHide: true,
    }),
  );
  return stages.every(({ status }) => status === 0) ? stages.map(({ stdout }) => stdout) : undefined;
}
