import { renameSync } from 'node:fs';
import type { RelockEvent } from '../../protocol/relock/events';
import type { Env } from '../support/command';
import type { Project } from '../support/project';
import type { Sandbox } from '../support/sandbox';

/** Locks the project through the daemon, and then follows what auto-relock does to it. */
export async function watched(sandbox: Sandbox, project: Project, env: Env = {}) {
  const connection = await sandbox.connect();
  const params = { cwd: project.dir, env: { ...sandbox.env, MOCHI_AUTO_RELOCK: '1', ...env } };
  const events: RelockEvent[] = [];
  let unread = 0;
  let wake = () => {};
  connection.onUnhandledProgress(({ value }) => {
    events.push(value.event);
    wake();
  });

  const watcher = {
    call: (method: string, more = {}) => connection.sendRequest(method, { ...params, ...more }),
    /** The next event of one of these kinds, skipping the rest. */
    async next(...kinds: RelockEvent['kind'][]) {
      for (;;) {
        while (unread < events.length) if (kinds.includes(events[unread++].kind)) return events[unread - 1];
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    },
    ending: () => watcher.next('done', 'failed'),
    /** How many relocks have begun since the first check. */
    relocks: () => events.filter(({ kind }) => kind === 'relocking').length,
  };
  await watcher.call('resolve');
  await watcher.call('watch', { progressToken: 'watch' });
  await watcher.ending();
  events.length = unread = 0;
  return watcher;
}

/** As vim and many other editors save. */
export function saveByRename(project: Project, path: string, text: string) {
  project.write({ [`${path}.new`]: text });
  renameSync(project.path(`${path}.new`), project.path(path));
}

export const manifest = (name: string, dependencies = '') =>
  `[package]\nname = "${name}"\nversion = "0.1.0"\n\n[dependencies]\n${dependencies}\n`;
