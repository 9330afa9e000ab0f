import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { type Bin, distFolder, type Env, RunningCommand } from './command';

/** `npm run test:launcher` runs the command-line tests again with this set. */
export const usesNativeLauncher = process.env.MOCHID_TEST_LAUNCHER === 'native';

/** A launcher forwards only to a daemon that is running, so the one that this command would start is started first. */
export function startThroughLauncher(bin: Bin, words: string[], cwd: string, given: Env) {
  const env = withNodeOnPath(given);
  const rules = readFileSync(join(distFolder, 'launcher.txt'), 'utf8');
  const isAmong = (key: string) => words.some((word) => rules.includes(`\n${key} ${word}\n`));
  const record = join(env.MOCHI_HOME ?? '', 'daemon', `${/^build (.*)/m.exec(rules)?.[1]}.json`);
  if (isAmong('verb') && !isAmong('local') && env.MOCHI_HOME && !env.MOCHI_NO_DAEMON && !existsSync(record)) {
    spawnSync(process.execPath, [join(distFolder, 'mochi-pkg.js'), 'daemon', 'start'], { cwd, env });
  }
  return new RunningCommand(join(distFolder, bin), words, cwd, env);
}

function withNodeOnPath(env: Env): Env {
  const folders = env.PATH?.split(delimiter) ?? [];
  if (folders.some((folder) => existsSync(join(folder, 'node')))) return env;
  return { ...env, PATH: [...folders, dirname(process.execPath)].join(delimiter) };
}
