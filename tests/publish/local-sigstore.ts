// An OIDC issuer for each kind of publisher, Fulcio and Rekor, on one loopback port.

import { createHash, generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { initializeCA, initializeCTLog, initializeTLog } from '@sigstore/mock';
import { createLocalJWKSet, jwtVerify, SignJWT } from 'jose';
import { certificateFields, gitHubJob } from './identities';

const keyPair = () => generateKeyPairSync('ec', { namedCurve: 'P-256' });
const sha256 = (data) => createHash('sha256').update(data);
export const providers = ['github', 'gitlab', 'buildkite', 'circleci', 'browser'];

export type LocalSigstore = Awaited<ReturnType<typeof startSigstore>>;

export async function startSigstore() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const [issuerKeys, caKeys, ctKeys, logKeys] = [keyPair(), keyPair(), keyPair(), keyPair()];
  const ca = await initializeCA(caKeys, await initializeCTLog(ctKeys));
  const tlog = await initializeTLog(url, logKeys);
  const jwks = { keys: [{ ...issuerKeys.publicKey.export({ format: 'jwk' }), kid: 'one' }] };
  /** What Rekor holds, by log index. */
  const entries = new Map<string, object>();
  const signIns = new Map<string, Record<string, string>>();

  const token = (provider: string, claims: object, aud: string, key = issuerKeys.privateKey) =>
    new SignJWT({
      iss: `${url}/${provider}`,
      sub: 'any',
      aud,
      jti: randomUUID(),
      exp: Date.now() / 1000 + 300,
      ...claims,
    })
      .setProtectedHeader({ alg: 'ES256', kid: 'one' })
      .sign(key);

  const routes = {
    'openid-configuration': ({ path }) => ({
      issuer: url + path.replace(/\/\.well-known.*/, ''),
      jwks_uri: `${url}/jwks`,
      authorization_endpoint: `${url}/authorize`,
      token_endpoint: `${url}/exchange`,
    }),
    jwks: () => jwks,
    'job-token': async ({ query, headers }) =>
      headers.authorization === 'Bearer job-secret' && {
        value: await token(query.provider, JSON.parse(query.claims), query.audience),
      },
    authorize({ query }) {
      const code = randomUUID();
      signIns.set(code, query);
      return new URL(`${query.redirect_uri}?${new URLSearchParams({ code, state: query.state })}`);
    },
    async exchange({ body }) {
      const { code, code_verifier } = Object.fromEntries(new URLSearchParams(body));
      const { code_challenge, nonce, login_hint: email, client_id } = signIns.get(code);
      const claims = { nonce, email, email_verified: true, federated_claims: { connector_id: `${url}/mail` } };
      const isProven = sha256(code_verifier).digest('base64url') === code_challenge;
      return isProven && { id_token: await token('browser', claims, client_id) };
    },
    async signingCert({ body }) {
      const { credentials, publicKeyRequest } = JSON.parse(body);
      const { payload } = await jwtVerify(credentials.oidcIdentityToken, createLocalJWKSet(jwks), {
        audience: 'sigstore',
      });
      const publicKey = Buffer.from(publicKeyRequest.publicKey.content.replace(/-----.*-----|\s/g, ''), 'base64');
      const chain = [await ca.issueCertificate({ publicKey, ...certificateFields(payload) }), ca.rootCertificate];
      const pem = (der) =>
        `-----BEGIN CERTIFICATE-----\n${der.toString('base64').replace(/.{64}(?=.)/g, '$&\n')}\n-----END CERTIFICATE-----\n`;
      return { signedCertificateEmbeddedSct: { chain: { certificates: chain.map(pem) } } };
    },
    async entries({ query, body }) {
      if (query.logIndex) return entries.get(query.logIndex);
      const logged = await tlog.log(asRekorStoresIt(JSON.parse(body)));
      const [entry] = Object.values(logged);
      entry.verification.inclusionProof = proofAsSecondLeaf(entry.body, new URL(url).host, logKeys);
      entries.set(`${entry.logIndex}`, logged);
      return logged;
    },
  };
  server.on('request', async (request, response) => {
    const { pathname: path, searchParams } = new URL(request.url, url);
    const asked = {
      path,
      query: Object.fromEntries(searchParams),
      headers: request.headers,
      body: await text(request),
    };
    const answer = await (async () => routes[path.split('/').at(-1)](asked))().catch(() => false);
    if (answer instanceof URL) return response.writeHead(302, { location: answer.href }).end();
    response.writeHead(answer ? 200 : answer === false ? 400 : 404, { 'content-type': 'application/json' });
    response.end(JSON.stringify(answer || {}));
  });

  const validFor = { start: '2020-01-01T00:00:00Z' };
  const logOf = ({ publicKey }) => {
    const der = publicKey.export({ format: 'der', type: 'spki' });
    const key = { rawBytes: der.toString('base64'), keyDetails: 'PKIX_ECDSA_P256_SHA_256', validFor };
    return { baseUrl: url, hashAlgorithm: 'SHA2_256', publicKey: key, logId: { keyId: sha256(der).digest('base64') } };
  };
  const certChain = { certificates: [{ rawBytes: ca.rootCertificate.toString('base64') }] };
  return {
    url,
    entries,
    token,
    trustedRoot: JSON.stringify({
      mediaType: 'application/vnd.dev.sigstore.trustedroot+json;version=0.1',
      certificateAuthorities: [
        { subject: { organization: 'local', commonName: 'local' }, uri: url, certChain, validFor },
      ],
      tlogs: [logOf(logKeys)],
      ctlogs: [logOf(ctKeys)],
      timestampAuthorities: [],
    }),
    /** For `registry serve`. */
    issuerFlags: providers.flatMap((provider) => ['--issuer', `${provider}=${url}/${provider}`]),
    /** Where a job gets its tokens: add `&audience=`. */
    tokenUrl: (provider: string, claims: object) =>
      `${url}/job-token?${new URLSearchParams({ provider, claims: JSON.stringify(claims) })}`,
    /** The environment of a GitHub Actions job. */
    gitHub(claims: object = gitHubJob()) {
      const address = this.tokenUrl('github', claims);
      return {
        GITHUB_ACTIONS: 'true',
        ACTIONS_ID_TOKEN_REQUEST_URL: address,
        ACTIONS_ID_TOKEN_REQUEST_TOKEN: 'job-secret',
      };
    },
    async [Symbol.asyncDispose]() {
      server.close().closeAllConnections();
    },
  };
}

/** The mock proves a tree of one leaf. JSON leaves out its index of 0 and its empty path, which other verifiers demand. */
function proofAsSecondLeaf(body: string, host: string, { publicKey, privateKey }) {
  const hash = (prefix: number, ...parts: Buffer[]) => sha256(Buffer.concat([Buffer.of(prefix), ...parts])).digest();
  const first = hash(0);
  const root = hash(1, first, hash(0, Buffer.from(body, 'base64')));
  const note = `${host} - 1\n2\n${root.toString('base64')}\n`;
  const hint = sha256(publicKey.export({ format: 'der', type: 'spki' }))
    .digest()
    .subarray(0, 4);
  const signature = Buffer.concat([hint, sign('sha256', Buffer.from(note), privateKey)]).toString('base64');
  const checkpoint = `${note}\n\u2014 ${host} ${signature}\n`;
  return { logIndex: 1, treeSize: 2, hashes: [first.toString('hex')], rootHash: root.toString('hex'), checkpoint };
}

/** Rekor keeps the hashes of a proposed envelope, and not the envelope. */
function asRekorStoresIt({ apiVersion, kind, spec }) {
  if (kind !== 'dsse') return { apiVersion, kind, spec };
  const { envelope, verifiers } = spec.proposedContent;
  const { payload, signatures } = JSON.parse(envelope);
  const hash = (data) => ({ algorithm: 'sha256', value: sha256(data).digest('hex') });
  const stored = {
    envelopeHash: hash(envelope),
    payloadHash: hash(Buffer.from(payload, 'base64')),
    signatures: [{ signature: signatures[0].sig, verifier: verifiers[0] }],
  };
  return { apiVersion, kind, spec: stored };
}
