import { attest, InternalError, type SignOptions, sign } from 'sigstore';
import type { Environment } from '../../../protocol/environment';
import { isSecureUrl, type ServiceRequest, serviceProblem } from '../platform/http/service';
import { networkHint } from './network-hint';
import { statementPayloadType } from './statement';
import { currentAuthority, type TrustRoot } from './trust-root';

export function signStatement(env: Environment, root: TrustRoot, statement: string, token: string): Promise<Buffer> {
  return signWith(env, root, token, (options) => attest(Buffer.from(statement), statementPayloadType, options));
}

export function signFile(
  env: Environment,
  root: TrustRoot,
  content: Uint8Array | string,
  token: string,
): Promise<Buffer> {
  return signWith(env, root, token, (options) => sign(Buffer.from(content), options));
}

/** Signs with a key that lives for this call alone, and gives the bundle. The services are those of the trust root. */
async function signWith(
  env: Environment,
  root: TrustRoot,
  identityToken: string,
  makeBundle: (options: SignOptions) => Promise<object>,
): Promise<Buffer> {
  const fulcioURL = env.MOCHI_FULCIO_URL || currentAuthority(root, 'fulcio').url;
  const rekorURL = env.MOCHI_REKOR_URL || currentAuthority(root, 'rekor').url;
  const atFulcio: ServiceRequest['failure'] = {
    code: 'M057_SIG_E002',
    doing: `get a signing certificate from \`${fulcioURL}\``,
    hint: "check that it trusts the token's issuer, and that the token has not expired",
  };
  const atRekor: ServiceRequest['failure'] = {
    code: 'M057_SIG_E003',
    doing: `record the signature in \`${rekorURL}\``,
    hint: 'nothing is published without its log entry; try again later',
  };
  if (!isSecureUrl(fulcioURL)) throw serviceProblem(atFulcio, 'its address is not an `https:` URL');
  try {
    const options = { fulcioURL, rekorURL, identityToken, timeout: 30_000 };
    return Buffer.from(JSON.stringify(await makeBundle(options)));
  } catch (error) {
    if (!(error instanceof InternalError)) throw error;
    const failure = error.code.startsWith('TLOG_') ? atRekor : atFulcio;
    throw serviceProblem({ ...failure, hint: networkHint(error) ?? failure.hint }, (error.cause ?? error).message);
  }
}
