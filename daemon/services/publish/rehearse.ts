import { join } from 'node:path';
import { checkWritable } from '../../io/platform/check-writable';
import { blobPath, feedPath, indexPath, writePath } from '../../io/registry/layout';
import { checkProvenance } from '../../io/signing/binding';
import type { Context } from '../../project/context';
import type { Prepared } from './prepare';
import { RegistryApi } from './registry-api';

/** For a dry run: fails wherever delivering the release would, and neither signs nor sends it. */
export async function rehearseDelivery(
  context: Context,
  { id, name, line, bytes, section, endpoint }: Prepared,
  { unsigned, interactive }: { readonly unsigned: boolean; readonly interactive: boolean },
): Promise<void> {
  const { kind, text: registry } = endpoint.address;
  if (kind === 'folder') {
    for (const path of [feedPath, indexPath(name), blobPath(line.b3)]) checkWritable(join(registry, path));
    return;
  }
  const api = await RegistryApi.open(context, endpoint, interactive);
  if (!unsigned) {
    const { currentAuthority, readTrustRoot } = await import('../../io/signing/trust-root');
    const root = readTrustRoot(context.env, context.cwd);
    for (const authority of ['fulcio', 'rekor'] as const) currentAuthority(root, authority);
    if (!api.credentials.signsInWithBrowser) checkProvenance(section, (await api.credentials.forSigning()).claimant);
  }
  const upload = { bytes: bytes.length, isSigned: !unsigned };
  await api.check(writePath('publish', name, line.v), upload, `publish \`${id}\``);
}
