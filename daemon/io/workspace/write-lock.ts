import { createHash } from 'node:crypto';
import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import type { Task } from '../../../protocol/progress';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { acquireLock } from '../platform/file-lock';
import { writableHome } from '../platform/writable-home';

/** Whoever writes a workspace's manifests or lock takes a turn, in any process, and reads them only inside `work`. */
export async function withWriteLock<Result>(
  task: Task,
  home: AbsolutePath,
  root: AbsolutePath,
  work: () => Promise<Result>,
): Promise<Result> {
  const name = createHash('sha256').update(realpathSync.native(root)).digest('hex').slice(0, 32);
  const folder = absolutePath(writableHome(home, `locks/${name}.lock`), 'locks');
  // Beside the lock, which nothing but its holder may open.
  const nameplate = absolutePath(folder, `${name}.holder`);
  const onWait = (): void => {
    const holder = attempt(() => readFileSync(nameplate, 'utf8')) || 'another command';
    task.report({ kind: 'note', message: `waiting for ${holder} in \`${root}\`` });
  };
  const lock = await acquireLock(absolutePath(folder, `${name}.lock`), task.signal, onWait);
  // Most turns are over before anyone could wonder who has it.
  const holder = `${task.label ?? 'another command'} (process ${process.pid})`;
  const naming = setTimeout(() => attempt(() => writeFileSync(nameplate, holder)), 50);
  try {
    return await work();
  } finally {
    clearTimeout(naming);
    lock.release();
  }
}

/** The holder's name is a courtesy, and no reason to fail. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
