import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Check } from '../../../protocol/doctor/doctor';
import { manifestFileName } from '../../core/manifest/manifest';
import { absolutePath } from '../../core/model/path';
import { errorCode } from '../../io/platform/file-errors';
import { FolderWatcher, withChokidar } from '../../io/workspace/watching/folder-watcher';
import type { Context } from '../../project/context';
import { whyAutoRelockIsOff } from './auto-relock';

const patienceMs = 5000;

export async function checkWatcher(context: Context): Promise<Check> {
  const { statuses } = context.daemon.watches;
  const failure =
    statuses.find(({ polling }) => polling)?.polling ??
    (await tryWatching().catch((error) => errorCode(error) ?? String(error)));
  if (failure !== undefined) {
    const limits =
      process.platform === 'linux'
        ? '`fs.inotify.max_user_watches` and `fs.inotify.max_user_instances` with `sysctl`'
        : 'the limit on open files';
    return {
      name: 'watcher',
      status: 'warning',
      message: `cannot watch for saves (${failure}), so auto-relock looks once a second`,
      hint: `raise ${limits}, then run \`mochi pkg daemon restart\``,
    };
  }
  const whyOff = whyAutoRelockIsOff(context);
  const covered = statuses.filter(({ autoRelock }) => autoRelock).length;
  const state = whyOff ? `is off: ${whyOff}` : `covers ${covered} ${covered === 1 ? 'project' : 'projects'}`;
  return { name: 'watcher', status: 'ok', message: `saves are seen; auto-relock ${state}` };
}

/** Saves a manifest in a scratch folder, and gives the reason if that goes unseen. */
async function tryWatching(): Promise<string | undefined> {
  const folder = absolutePath(mkdtempSync(join(tmpdir(), 'mochi-doctor-')));
  let answer = (_failure?: string): void => undefined;
  const nextAnswer = (): Promise<string | undefined> =>
    new Promise((resolve) => {
      answer = resolve;
    });
  const watcher = new FolderWatcher(
    () => answer(),
    (reason) => answer(reason),
    withChokidar,
  );
  const timer = setTimeout(() => answer('no event came'), patienceMs);
  try {
    watcher.watch([folder]);
    // The first prompt says that the watch is in place.
    const failure = await nextAnswer();
    if (failure !== undefined) return failure;
    writeFileSync(join(folder, manifestFileName), '#');
    return await nextAnswer();
  } finally {
    clearTimeout(timer);
    await watcher.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
