import { join, resolve } from 'node:path';
import { initTUF } from '@sigstore/tuf';
import type { Environment } from '../../../protocol/environment';
import { ProblemError } from '../../../protocol/problem';
import type { AbsolutePath } from '../../core/model/path';
import { writeAtomically } from '../platform/atomic-write';
import { untilAborted } from '../platform/until-aborted';
import { writableHome } from '../platform/writable-home';
import { readText } from '../store/stored-json';
import { networkHint } from './network-hint';
import { currentAuthority, parseTrustRoot, type TrustRoot, updatedRootFile } from './trust-root';

export interface RootUpdater {
  readonly env: Environment;
  readonly cwd: string;
  readonly signal: AbortSignal;
  readonly daemon: { readonly home: AbsolutePath };
}

/** Gets the trust root through TUF, and keeps it in user config. `firstRoot` is for a repository that is new here. */
export async function updateTrustRoot(
  updater: RootUpdater,
  url: string,
  firstRoot?: string,
): Promise<{ root: TrustRoot; changed: boolean }> {
  const text = await fetchTrustedRoot(updater, url.replace(/\/+$/, ''), firstRoot);
  const path = updatedRootFile(updater.env, updater.cwd);
  const root = { ...parseTrustRoot(url, () => text), source: path };
  for (const kind of ['fulcio', 'rekor'] as const) currentAuthority(root, kind);
  const changed = readText(path) !== text;
  if (changed || lastTufRepository(updater) !== url) {
    await writeAtomically({ path, content: text }, { path: repositoryFile(updater), content: `${url}\n` });
  }
  return { root, changed };
}

/** Where the root in user config came from, if that is known. */
export function lastTufRepository(updater: RootUpdater): string | undefined {
  return readText(repositoryFile(updater))?.trim();
}

function repositoryFile({ env, cwd }: RootUpdater): string {
  return updatedRootFile(env, cwd).replace(/\.json$/, '.url');
}

async function fetchTrustedRoot(
  { daemon, cwd, signal }: RootUpdater,
  url: string,
  firstRoot?: string,
): Promise<string> {
  const options = {
    mirrorURL: url,
    rootPath: firstRoot && resolve(cwd, firstRoot),
    cachePath: join(writableHome(daemon.home, 'tuf'), 'tuf'),
  };
  try {
    return await untilAborted(
      initTUF(options).then((tuf) => tuf.getTarget('trusted_root.json')),
      signal,
    );
  } catch (error) {
    signal.throwIfAborted();
    const { message, cause } = error as Error;
    const reason = cause instanceof Error ? `${message}: ${cause.message}` : message;
    throw new ProblemError({
      code: /is less than/.test(reason) ? 'M057_SIG_E009' : 'M057_SIG_E008',
      message: `cannot update the trust root from \`${url}\`: ${reason}`,
      hint:
        networkHint(error) ??
        'the one in use is kept; a repository other than the public one needs its first `root.json` in `--tuf-root`',
    });
  }
}
