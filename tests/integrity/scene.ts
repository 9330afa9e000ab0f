import { saveByRename } from '../relock/watched';
import type { Env } from '../support/command';
import { manifestText } from '../support/manifest-text';
import type { Project } from '../support/project';
import type { Sandbox } from '../support/sandbox';

/** Someone's user config. Calls go to the sandbox's daemon, and a failure comes back as `{ error }`. */
export async function userOf(sandbox: Sandbox, name: string, env: Env = {}) {
  const connection = await connectionTo(sandbox);
  const home = sandbox.folder(`${name}-home`);
  home.write({ 'config/config.toml': '[network]\nattempts = 1\n' });
  const user = {
    env: { ...sandbox.env, MOCHI_HOME: home.dir, ...env },
    configure: (...alternates: string[]) => home.write({ 'config/registries.toml': alternates.join('\n') }),
    call: ({ dir }: Project, method: string, params = {}) =>
      connection.sendRequest(method, { cwd: dir, env: user.env, ...params }).catch(({ data }) => ({ error: data })),
    /** For a step that only sets the scene. */
    async must(project: Project, method: string, params = {}) {
      const result = await user.call(project, method, params);
      if (result.error) throw new Error(`\`${method}\` failed: ${result.error.message}`);
      return result;
    },
  };
  return user;
}

const connections = new WeakMap<Sandbox, ReturnType<Sandbox['connect']>>();

function connectionTo(sandbox: Sandbox) {
  if (!connections.has(sandbox)) connections.set(sandbox, sandbox.connect());
  return connections.get(sandbox);
}

/** By rename, since a relock that meets a file half written would be the one that the test waits for. */
export function saveAndRelock(watcher: { ending(): Promise<unknown> }, app: Project, dependencies = {}) {
  saveByRename(app, 'mochi.toml', manifestText({ package: { name: 'app', version: '0.1.0' }, dependencies }));
  return watcher.ending();
}

export const alternate = (name: string, url: string, scopes: string[] = [], table = 'alternate') =>
  `[[${table}]]\nname = "${name}"\nurl = "${url}"\nscopes = ${JSON.stringify(scopes)}\n`;

/** One key of a package's block in the lock. */
export function lockedKey(project: Project, name: string, key: string) {
  const block = project
    .read('mochi.lock')
    .split('[[package]]')
    .find((each) => each.includes(`\nname = "${name}"\n`));
  return new RegExp(`^${key} = "(.*)"$`, 'm').exec(block ?? '')?.[1];
}

/** Every path that a server has been asked for, as one text. */
export const askedOf = (server: { requests: { path: string }[] }) =>
  server.requests.map(({ path }) => decodeURIComponent(path)).join(' ');
