import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { TrustedRoot } from '@sigstore/protobuf-specs';
import seeds from '@sigstore/tuf/seeds.json';
import { toTrustMaterial, Verifier } from '@sigstore/verify';
import type { Authority } from '../../../protocol/audit/signatures';
import type { Environment } from '../../../protocol/environment';
import { ProblemError } from '../../../protocol/problem';
import { configFile } from '../platform/user-config';

export const publicTufRepository = 'https://tuf-repo-cdn.sigstore.dev';

/** The certificate authorities and logs that signatures are checked against. */
export interface TrustRoot {
  /** A file, or `built-in`. */
  readonly source: string;
  readonly authorities: readonly Authority[];
  readonly verifier: Verifier;
}

/** `MOCHI_SIGSTORE_ROOTS`, else what `audit roots` last got, else the public root as this build has it. */
export function readTrustRoot(env: Environment, cwd: string): TrustRoot {
  const updated = updatedRootFile(env, cwd);
  const file = env.MOCHI_SIGSTORE_ROOTS ? resolve(cwd, env.MOCHI_SIGSTORE_ROOTS) : existsSync(updated) && updated;
  if (file) return parseTrustRoot(file, () => readFileSync(file, 'utf8'));
  return parseTrustRoot('built-in', () => atob(seeds[publicTufRepository].targets['trusted_root.json']));
}

export function updatedRootFile(env: Environment, cwd: string): string {
  return configFile(env, cwd, 'sigstore-root.json');
}

export function parseTrustRoot(source: string, read: () => string): TrustRoot {
  try {
    const root = TrustedRoot.fromJSON(JSON.parse(read()));
    if (root.certificateAuthorities.length === 0 || root.tlogs.length === 0) {
      throw new Error('it must name a certificate authority and a transparency log');
    }
    return { source, authorities: authoritiesOf(root), verifier: new Verifier(toTrustMaterial(root)) };
  } catch (cause) {
    const message = `\`${source}\` is not a usable Sigstore trust root: ${(cause as Error).message}`;
    const hint = 'point `MOCHI_SIGSTORE_ROOTS` at a `trusted_root.json`, or unset it and run `mochi pkg audit roots`';
    throw new ProblemError({ code: 'M057_SIG_E008', message, hint }, { cause });
  }
}

/** The first of its kind that is valid now. */
export function currentAuthority({ source, authorities }: TrustRoot, kind: 'fulcio' | 'rekor'): Authority {
  const current = authorities.find((each) => each.kind === kind && each.isCurrent);
  if (current) return current;
  throw new ProblemError({
    code: 'M057_SIG_E008',
    message: `the trust root \`${source}\` names no \`${kind}\` service that is valid now`,
    hint: 'get a newer one with `mochi pkg audit roots`',
  });
}

function authoritiesOf({ certificateAuthorities, tlogs, ctlogs, timestampAuthorities }: TrustedRoot): Authority[] {
  const describe = (
    kind: Authority['kind'],
    url: string,
    { start, end }: { start?: Date; end?: Date } = {},
  ): Authority => {
    const isCurrent = Number(start ?? 0) <= Date.now() && (!end || Date.now() <= Number(end));
    return { kind, url, from: start?.toISOString(), until: end?.toISOString(), isCurrent };
  };
  return [
    ...certificateAuthorities.map(({ uri, validFor }) => describe('fulcio', uri, validFor)),
    ...tlogs.map(({ baseUrl, publicKey, logId }) => ({
      ...describe('rekor', baseUrl, publicKey?.validFor),
      logId: logId?.keyId.toString('hex'),
    })),
    ...ctlogs.map(({ baseUrl, publicKey }) => describe('ctlog', baseUrl, publicKey?.validFor)),
    ...timestampAuthorities.map(({ uri, validFor }) => describe('timestamp', uri, validFor)),
  ];
}
