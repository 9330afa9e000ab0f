import { type Bundle, bundleToJSON } from '@sigstore/bundle';
import * as v from 'valibot';
import { ProblemError } from '../../../protocol/problem';
import { at } from '../../core/model/collections';
import { type CallService, serviceProblem } from '../platform/http/service';
import type { TrustRoot } from './trust-root';
import { verifyBundle } from './verify-bundle';

const hex = v.pipe(
  v.string(),
  v.transform((text): Buffer => Buffer.from(text, 'hex')),
);
const count = v.pipe(v.number(), v.transform(String));
const entriesSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.record(
    v.string(),
    v.object({
      body: v.string(),
      verification: v.object({
        inclusionProof: v.object({
          logIndex: count,
          treeSize: count,
          rootHash: hex,
          hashes: v.array(hex),
          checkpoint: v.pipe(
            v.string(),
            v.transform((envelope) => ({ envelope })),
          ),
        }),
      }),
    }),
  ),
);

/**
 * Has the log prove that its tree of today holds the entry of a verified bundle. False for Rekor v2, which has no
 * look-up. The log's address is that of the trust root, and never one from the bundle.
 */
export async function confirmInLog(call: CallService, root: TrustRoot, bundle: Bundle, id: string): Promise<boolean> {
  const entry = at(bundle.verificationMaterial.tlogEntries, 0);
  const log = root.authorities.find(({ logId }) => logId === entry.logId?.keyId.toString('hex'));
  if (!log || !entry.inclusionPromise) return false;
  const failure = {
    code: 'M057_SIG_E003',
    doing: `look up \`${id}\` in \`${log.url}\``,
    hint: 'try again later',
  } as const;
  const { status, text } = await call({ url: `${log.url}/api/v1/log/entries?logIndex=${entry.logIndex}`, failure });
  const answer = v.safeParse(entriesSchema, text);
  if (status !== 404 && (status !== 200 || !answer.success))
    throw serviceProblem(failure, `it gave no entry, with status ${status}`);
  const [logged] = answer.success ? Object.values(answer.output) : [];
  if (logged?.body !== entry.canonicalizedBody.toString('base64')) {
    throw new ProblemError({
      code: 'M057_SIG_E005',
      message: `entry ${entry.logIndex} of \`${log.url}\` ${logged ? 'is not' : 'is gone, and was'} the signature of \`${id}\``,
      hint: 'do not use it; keep its bundle, which proves what the log once said, and tell whoever runs the log',
    });
  }
  const tlogEntries = [{ ...entry, inclusionProof: logged.verification.inclusionProof }];
  const renewed = bundleToJSON({ ...bundle, verificationMaterial: { ...bundle.verificationMaterial, tlogEntries } });
  verifyBundle(root, Buffer.from(JSON.stringify(renewed)), id);
  return true;
}
