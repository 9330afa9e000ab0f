import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import type { Task } from '../../protocol/progress';
import { type AbsolutePath, absolutePath } from '../model/path';
import { acquireLock } from '../platform/file-lock';

/** Whoever writes a workspace's manifests or lock takes a turn, in any process, and reads them only inside `work`. */
export async function withWriteLock<Result>(
  task: Task,
  home: AbsolutePath,
  root: AbsolutePath,
  work: () => Promise<Result>,
): Promise<Result> {
  const name = createHash('sha256').update(realpathSync.native(root)).digest('hex').slice(0, 32);
  const onWait = (): void => task.report({ kind: 'note', message: `waiting for another command in \`${root}\`` });
  const lock = await acquireLock(absolutePath(home, 'locks', `${name}.lock`), task.signal, onWait);
  try {
    return await work();
  } finally {
    lock.release();
  }
}
