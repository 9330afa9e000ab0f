import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter } from 'node:path';
import { expect, vi } from 'vitest';
import { ca, serverIdentity } from '../../registries/certificates';
import { deadAddress } from '../../registries/scripted-server';
import type { Sandbox } from '../../support/sandbox';

export const withTls = 'ssl_certificate ../cert.pem; ssl_certificate_key ../key.pem;';

export async function freeHost() {
  return new URL(await deadAddress()).host;
}

/** Runs nginx with these lines in its `http` block. The sandbox's commands trust its certificate. */
export async function startNginx(sandbox: Sandbox, http: string) {
  sandbox.folder().write({ 'ca.pem': ca, 'cert.pem': serverIdentity.cert, 'key.pem': serverIdentity.key });
  sandbox.env.SSL_CERT_FILE = sandbox.folder().path('ca.pem');
  const folder = sandbox.folder('nginx');
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path tmp;`);
  folder.write({
    'nginx.conf': `
      daemon off; master_process off; pid nginx.pid; events {}
      http {
        ${temporary.join(' ')}
        log_format wire escape=none '$server_protocol $status $sent_http_content_encoding $http_if_none_match';
        access_log access.log wire;
        ${http}
      }`,
  });
  const env = { PATH: [process.env.PATH, '/usr/sbin'].join(delimiter) };
  const child = spawn('nginx', ['-p', folder.dir, '-c', 'nginx.conf', '-e', 'error.log'], { env, stdio: 'inherit' });
  await once(child, 'spawn');
  await vi.waitUntil(() => folder.exists('nginx.pid') || child.exitCode !== null, { timeout: 30_000 });
  expect(child.exitCode).toBeNull();
  return {
    log: () => folder.read('access.log').split('\n'),
    [Symbol.asyncDispose]: async () => void (child.kill() && (await once(child, 'exit'))),
  };
}
