import type { auditRootsMethod, RootsAudit } from '../../../protocol/audit/signatures';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { isSecureUrl } from '../../io/platform/http/service';
import { currentAuthority, publicTufRepository, readTrustRoot, type TrustRoot } from '../../io/signing/trust-root';
import { updateTrustRoot } from '../../io/signing/update-root';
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
  const { root, changed } = await updateTrustRoot(context, tufUrl, params.tufRoot);
  return { ...describe(root), update: { from: tufUrl, changed } };
}

function describe(root: TrustRoot): RootsAudit {
  for (const kind of ['fulcio', 'rekor'] as const) currentAuthority(root, kind);
  return { source: root.source, authorities: root.authorities };
}
