// Speaks to a registry's write side as any other client could, so that each part of an upload can be made wrong.

import { createHash } from 'node:crypto';
import { blake3 } from 'hash-wasm';
import { claimantOf } from '../../daemon/io/signing/identity';
import { signStatement } from '../../daemon/io/signing/sign';
import { statementOf } from '../../daemon/io/signing/statement';
import { parseTrustRoot } from '../../daemon/io/signing/trust-root';
import { tarballOf } from '../support/folder-registry';
import { gitHubJob } from './identities';
import type { LocalSigstore } from './local-sigstore';
import type { Scene } from './scene';

export function packed(id: string, more = '') {
  const [name, version] = id.split(/(?<=.)@/);
  return tarballOf({ 'mochi.toml': `[package]\nname = "${name}"\nversion = "${version}"\n${more}\n` });
}

export async function bundleOf(sigstore: LocalSigstore, id: string, tarball: Uint8Array, claims: object = gitHubJob()) {
  const digests = { blake3: await blake3(tarball), sha256: createHash('sha256').update(tarball).digest('hex') };
  const statement = statementOf(
    { id, digests },
    { repository: '', dependencies: [], by: claimantOf('github', { iss: 'any', ...claims }) },
  );
  const root = parseTrustRoot('local', () => sigstore.trustedRoot);
  return signStatement({}, root, statement, await sigstore.token('github', claims, 'sigstore'));
}

/** Each call gives the status, and the code of a refusal. */
export function clientOf({ sigstore, url }: Scene, sendTo = url) {
  const pathOf = (id: string) => (id.startsWith('@') ? id.slice(1) : `-/${id}`).replace('@', '/');
  const job = (claims: object = gitHubJob()) => sigstore.token('github', claims, url);
  const post = async (path: string, token: string | Promise<string>, content: FormData | object) => {
    const isForm = content instanceof FormData;
    const headers = { authorization: `Bearer ${await token}`, ...(!isForm && { 'content-type': 'application/json' }) };
    const body = isForm ? content : JSON.stringify(content);
    const reply = await fetch(`${sendTo}/${path}`, { method: 'POST', headers, body });
    return `${reply.status} ${(await reply.json()).error?.code ?? ''}`.trim();
  };
  return {
    job,
    post,
    person(email: string, registry = url) {
      const nonce = `${createHash('sha256').update(registry).digest('base64url')}.1`;
      const claims = { email, email_verified: true, nonce, federated_claims: { connector_id: `${sigstore.url}/mail` } };
      return sigstore.token('browser', claims, 'sigstore');
    },
    register: (name: string, token = job(), body = {}) =>
      post(`publishers/${pathOf(name)}${/^@[^/]*$/.test(name) ? '/-' : ''}`, token, body),
    yank: (id: string, token = job(), body = {}) => post(`yank/${pathOf(id)}`, token, body),
    /** `bundle: null` sends none. */
    async publish(id: string, { claims = gitHubJob(), token = job(claims), more = '', ...parts } = {}) {
      const { tarball = await packed(id, more), bundle = await bundleOf(sigstore, id, tarball, claims) } = parts;
      const form = new FormData();
      form.set('tarball', new Blob([tarball]));
      if (bundle) form.set('bundle', new Blob([bundle]));
      return post(`publish/${pathOf(id)}`, token, form);
    },
  };
}
