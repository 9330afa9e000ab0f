import { join, resolve } from 'node:path';
import { initTUF } from '@sigstore/tuf';
import type { auditRootsMethod, RootsAudit } from '../../../protocol/audit/signatures';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { writeAtomically } from '../../io/platform/atomic-write';
import { isSecureUrl } from '../../io/platform/http/service';
import { untilAborted } from '../../io/platform/until-aborted';
import { networkHint } from '../../io/signing/network-hint';
import {
  currentAuthority,
  parseTrustRoot,
  publicTufRepository,
  readTrustRoot,
  type TrustRoot,
  updatedRootFile,
} from '../../io/signing/trust-root';
import { readText } from '../../io/store/stored-json';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';

type Params = CheckedParamsOf<typeof auditRootsMethod>;

/** Brings the trust root up to date through TUF. One that `MOCHI_SIGSTORE_ROOTS` names is the user's to update. */
export async function auditRoots(context: Context, params: Params): Promise<RootsAudit> {
  const { env, cwd } = context;
  const { tufUrl = publicTufRepository } = params;
  if (isOffline(context) || env.MOCHI_SIGSTORE_ROOTS) {
    if (params.tufUrl === undefined && params.tufRoot === undefined) return describe(readTrustRoot(env, cwd));
    throw usageError(
      'no trust root is fetched offline, or while `MOCHI_SIGSTORE_ROOTS` is set',
      'leave out one or the other',
    );
  }
  if (!isSecureUrl(tufUrl)) throw usageError(`\`--tuf-url\` cannot be \`${tufUrl}\``, 'give an `https:` URL');
  const text = await fetchTrustedRoot(context, tufUrl.replace(/\/+$/, ''), params.tufRoot);
  const path = updatedRootFile(env, cwd);
  const audit = describe({ ...parseTrustRoot(tufUrl, () => text), source: path });
  const changed = readText(path) !== text;
  if (changed) await writeAtomically({ path, content: text });
  return { ...audit, update: { from: tufUrl, changed } };
}

function describe(root: TrustRoot): RootsAudit {
  for (const kind of ['fulcio', 'rekor'] as const) currentAuthority(root, kind);
  return { source: root.source, authorities: root.authorities };
}

async function fetchTrustedRoot({ daemon, cwd, signal }: Context, url: string, firstRoot?: string): Promise<string> {
  const options = {
    mirrorURL: url,
    rootPath: firstRoot && resolve(cwd, firstRoot),
    cachePath: join(daemon.home, 'tuf'),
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
