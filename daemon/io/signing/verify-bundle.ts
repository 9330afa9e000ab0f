import { type Bundle, bundleFromJSON } from '@sigstore/bundle';
import { type Signer, toSignedEntity } from '@sigstore/verify';
import type { Code } from '../../../protocol/codes';
import { ProblemError } from '../../../protocol/problem';
import { errorCode } from '../platform/file-errors';
import { type Identity, signerOf, workflowIn } from './identity';
import { type Artifact, readStatement, statementPayloadType } from './statement';
import type { TrustRoot } from './trust-root';

export interface Signature {
  readonly identity: Identity;
  readonly bundle: Bundle;
}

export interface VerifiedRelease extends Signature {
  /** The commit that a CI job built it from. */
  readonly commit?: string;
}

/** Not `undefined`, which a signer that went missing would be too. */
export const anySigner = Symbol('any signer');

/** The library sees neither the tarball nor whom we expect, and its own policy matches by prefix. So both are held here. */
export function verifyRelease(
  root: TrustRoot,
  bytes: Uint8Array,
  wanted: Artifact,
  signer: string | typeof anySigner,
): VerifiedRelease {
  const { id, digests } = wanted;
  const signature = verifyBundle(root, bytes, id);
  const { content } = signature.bundle;
  const envelope = content.$case === 'dsseEnvelope' ? content.dsseEnvelope : undefined;
  const signed = envelope?.payloadType === statementPayloadType && readStatement(envelope.payload.toString());
  if (!signed) throw badSignature(id, 'it signs no statement about a package');
  if (signed.id !== id) throw badSignature(id, `it is that of \`${signed.id}\``);
  if (signed.digests.sha256 !== digests.sha256 || signed.digests.blake3 !== digests.blake3) {
    throw badSignature(id, 'it is that of another tarball');
  }
  const actual = signerOf(signature.identity);
  if (signer !== anySigner && actual !== signer)
    throw badSignature(id, `it is by \`${actual}\`, not by \`${signer}\``, 'M057_SIG_E006');
  return { ...signature, commit: signed.commit };
}

/** Checks the certificate, the signature and the log's proof, offline. `message` is for a bundle that holds no envelope. */
export function verifyBundle(root: TrustRoot, bytes: Uint8Array, label: string, message?: Buffer): Signature {
  let bundle: Bundle | undefined;
  try {
    bundle = bundleFromJSON(JSON.parse(new TextDecoder().decode(bytes)));
    return { bundle, identity: identityOf(root.verifier.verify(toSignedEntity(bundle, message))) };
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw badSignature(label, 'its bundle is malformed');
    const reason = `${(error as Error).message}\nthe trust root is \`${root.source}\``;
    const refusal = badSignature(label, reason, code.startsWith('TLOG_') ? 'M057_SIG_E005' : 'M057_SIG_E004');
    throw bundle && namesUnknownAuthority(root, bundle, code) ? new UnknownAuthorityError(refusal, bundle) : refusal;
  }
}

/** The signature may be good, and the trust root out of date or of another Sigstore. */
export class UnknownAuthorityError extends ProblemError {
  /** By the issuer's name in its certificate, which proves nothing. */
  readonly claimsPublicAuthority: boolean;

  constructor({ problem }: ProblemError, { verificationMaterial: { content } }: Bundle) {
    const hint = `\`mochi pkg audit roots\` updates the trust root, which may lack a new key; if it still fails, ${problem.hint}`;
    super({ ...problem, hint });
    const chain = content.$case === 'x509CertificateChain' ? content.x509CertificateChain.certificates : [];
    const leaf = content.$case === 'certificate' ? content.certificate : chain[0];
    this.claimsPublicAuthority = leaf?.rawBytes.includes('sigstore.dev') ?? false;
  }
}

/** The library does not tell an unknown certificate or timestamp authority from a known one that signed no such thing. */
function namesUnknownAuthority({ authorities }: TrustRoot, { verificationMaterial }: Bundle, code: string): boolean {
  const isKnown = (keyId?: Buffer): boolean =>
    authorities.some(({ logId }) => logId && logId === keyId?.toString('hex'));
  const hasUnknownLog = verificationMaterial.tlogEntries.some(({ logId }) => !isKnown(logId?.keyId));
  return hasUnknownLog || code === 'CERTIFICATE_ERROR' || code === 'TIMESTAMP_ERROR';
}

function badSignature(id: string, reason: string, code: Code = 'M057_SIG_E004'): ProblemError {
  return new ProblemError({
    code,
    message: `the signature of \`${id}\` does not verify: ${reason}`,
    hint: 'do not use it; if its registry has a Sigstore of its own, name that trust root in `MOCHI_SIGSTORE_ROOTS`',
  });
}

const fulcioExtensions = '1.3.6.1.4.1.57264.1';
const circleCiPipeline = /^https:\/\/circleci\.com\/api\/v2\/projects\/([^/]+)\/pipeline-definitions\/([^/]+)$/;

function identityOf({ identity: { subjectAlternativeName: name = '', extensions, oids } = {} }: Signer): Identity {
  const extension = (number: number): string | undefined => {
    const der = oids?.find(({ oid }) => oid?.id.join('.') === `${fulcioExtensions}.${number}`)?.value;
    // A DER string is a tag, then a length of one byte, or a count of the bytes that hold the length.
    const length = der?.[1] ?? 0;
    return der?.subarray(2 + (length < 0x80 ? 0 : length - 0x80)).toString();
  };
  const pathIn = (url: string | undefined): string | undefined => url?.replace(/^https:\/\/[^/]*\//, '');
  const issuer = extensions?.issuer ?? '';
  const [, project, definition] = circleCiPipeline.exec(name) ?? [];
  if (project) return { issuer, subject: project, workflow: definition };
  const subject = pathIn(extension(12)) ?? name.replace(/^https:\/\/buildkite\.com\//, '');
  const workflow = workflowIn(subject, pathIn(extension(18)));
  return { issuer, subject, workflow, ownerId: extension(17), repositoryId: extension(15) };
}
