import { once } from 'node:events';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { generate } from 'selfsigned';
import { newFolder } from './scratch.mjs';

const issue = (commonName, options) =>
  generate([{ name: 'commonName', value: commonName }], { keyType: 'ec', algorithm: 'sha256', ...options });
const authority = await issue('Benchmark Authority', {
  extensions: [
    { name: 'basicConstraints', cA: true, critical: true },
    { name: 'keyUsage', keyCertSign: true, critical: true },
  ],
});
const identity = await issue('registry', {
  ca: { key: authority.private, cert: authority.cert },
  extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
});

export const caFile = join(newFolder('tls', { 'ca.pem': authority.cert }), 'ca.pem');

/**
 * Serves a map of paths from memory, on loopback. With TLS, a client chooses between HTTP/2 and HTTP/1.1, as it does
 * at a public registry. `delayMs` may be changed at any time, and `paths` lists what was asked for.
 */
export async function serve(files, { tls = false, delayMs = 0 } = {}) {
  const site = { delayMs, paths: [], rounds: 0 };
  const answer = async ({ url }, response) => {
    // A request is in the round after the latest one that had been answered when it came, which errs on the high side.
    const round = site.rounds + 1;
    site.paths.push(url);
    if (site.delayMs > 0) await sleep(site.delayMs);
    site.rounds = Math.max(site.rounds, round);
    const file = files.get(url.slice(1));
    const { body = '', type = 'application/octet-stream' } = file?.body ? file : { body: file };
    const headers = {
      'cache-control': 'max-age=3600',
      'content-type': type,
      'content-length': Buffer.byteLength(body),
    };
    response.writeHead(file ? 200 : 404, headers).end(body);
  };
  const server = tls
    ? createSecureServer(
        { key: identity.private, cert: identity.cert, allowHTTP1: true, maxSessionMemory: 200 },
        answer,
      )
    : createServer(answer);
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return Object.assign(site, { url: `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}` });
}
