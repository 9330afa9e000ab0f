// What the daemon knows of the Mochi compiler: where it is and which version. Only a client runs programs with it.

import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Environment } from '../../../protocol/environment';
import { findCompiler } from '../../../protocol/programs/find-compiler';
import { parseVersion, type Version } from '../../core/model/version';
import type { CacheDatabase } from '../platform/cache-database';

export interface InstalledCompiler {
  readonly path: string;
  /** Whether `--version` succeeded. */
  readonly responds: boolean;
  /** Absent for a build from source, which calls itself `dev`. */
  readonly version?: Version;
}

/** The answer is remembered until the binary changes, so a warm request starts no process. */
export async function installedCompiler(
  env: Environment,
  cwd: string,
  database: CacheDatabase,
): Promise<InstalledCompiler | undefined> {
  const path = findCompiler(env, cwd);
  const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  if (path === undefined || !stats) return undefined;

  const key = `compiler:${[path, stats.dev, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join(':')}`;
  const remembered = database.get<InstalledCompiler>(key);
  if (remembered) return remembered;
  const { output, isFinal } = await askVersion(path, env);
  const written = /(?<![\w.])v?(\d+\.\d+\.\d+(?:-[\w.-]+)?)/.exec(output ?? '')?.[1];
  const compiler = { path, responds: output !== undefined, version: written ? parseVersion(written) : undefined };
  if (isFinal) database.set(key, compiler);
  return compiler;
}

export async function installedCompilerVersion(
  env: Environment,
  cwd: string,
  database: CacheDatabase,
): Promise<Version | undefined> {
  return (await installedCompiler(env, cwd, database))?.version;
}

const timeoutMs = 10_000;

/** An answer is final if the program ended by itself. A time-out or a failed start may not happen again. */
async function askVersion(path: string, { PATH, HOME }: Environment): Promise<{ output?: string; isFinal: boolean }> {
  const { execFile } = await import('node:child_process');
  // The compiler connects to a database at start-up if its environment names one, so it gets next to none.
  const options = { env: { PATH, HOME }, cwd: dirname(path), timeout: timeoutMs, windowsHide: true };
  return new Promise((resolve) => {
    const child = execFile(path, ['--version'], { ...options, killSignal: 'SIGKILL' }, (error, stdout) =>
      resolve(error ? { isFinal: typeof error.code === 'number' } : { output: stdout, isFinal: true }),
    );
    child.stdin?.end();
  });
}
