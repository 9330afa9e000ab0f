import { rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serve } from '../../hosting/serving';
import type { Project } from '../../support/project';
import { type Sandbox, startSandbox } from '../../support/sandbox';
import { freeHost, startNginx, withTls } from './start-nginx';

const packages = Array.from({ length: 40 }, (_, n) => (n % 2 ? `@scope/lib-${n}` : `lib-${n}`));

let sandbox: Sandbox;
let app: Project;
let nginx: Awaited<ReturnType<typeof serveAsFiles>>;

beforeAll(async () => {
  sandbox = await startSandbox();
  for (const [n, name] of packages.entries()) {
    const dependencies = Object.fromEntries(packages.slice(2 * n + 1, 2 * n + 4).map((next) => [next, '>=1.1, <2']));
    for (const version of ['1.0.0', '1.1.0', '1.2.0', '2.0.0'])
      await sandbox.registry.add(name, version, { dependencies });
  }
  app = sandbox.project({ dependencies: { 'lib-0': '^1' } });
  nginx = await serveAsFiles();
});

afterAll(async () => {
  await nginx?.[Symbol.asyncDispose]();
  await sandbox[Symbol.asyncDispose]();
});

/** Serves the registry's folder as plain files with gzip on: over HTTP/1.1, and over HTTP/2 with TLS. */
async function serveAsFiles() {
  const [plain, secure] = [await freeHost(), await freeHost()];
  const running = await startNginx(
    sandbox,
    `root "${sandbox.registry.dir}";
     gzip on; gzip_types *; gzip_min_length 1;
     server { listen ${plain}; }
     server {
       listen ${secure} ssl http2; ${withTls}
       # Lower than the number of files, so that the connection is closed while streams are under way.
       keepalive_requests 30;
     }`,
  );
  return { ...running, 'HTTP/1.1': `http://${plain}`, 'HTTP/2.0': `https://${secure}` };
}

async function lockFrom(registry: string) {
  rmSync(app.path('mochi.lock'), { force: true });
  await app.must('lock', '--registry', registry);
  return app.read('mochi.lock');
}

test('a folder, `registry serve`, a synced mirror and nginx all give the same lock', async () => {
  const fromFolder = await lockFrom(sandbox.registry.url);
  expect(app.locked()).toHaveLength(packages.length);
  const own = await serve(
    sandbox.folder(),
    'registry',
    'serve',
    '--local=registry',
    '--cert=cert.pem',
    '--key=key.pem',
  );
  await app.must('mirror', 'sync', '--upstream', own.url, '--dest', '../mirror');
  const mirror = await serve(sandbox.folder(), 'mirror', 'serve', '--root=mirror');
  for (const url of [own.url, mirror.url, nginx['HTTP/1.1'], nginx['HTTP/2.0']])
    expect(await lockFrom(url)).toBe(fromFolder);
  expect(nginx.log()).toEqual(expect.arrayContaining(['HTTP/1.1 200 gzip ', 'HTTP/2.0 200 gzip ']));
});

test.each(['HTTP/1.1', 'HTTP/2.0'])(
  "over %s, gzip's weak ETags revalidate and tarballs arrive whole",
  async (protocol) => {
    await lockFrom(nginx[protocol]);
    await app.must('update', '--registry', nginx[protocol]);
    expect(nginx.log()).toContainEqual(expect.stringMatching(new RegExp(`^${protocol} 304 +W/"`)));

    await app.must('cache', 'clean');
    const fresh = sandbox.folder(protocol.replace('/', '-')).declare({ manifest: app.read('mochi.toml') });
    await app.must('fetch', '-C', fresh.dir, '--registry', nginx[protocol]);
    expect(fresh.read('.mochi/deps/@scope/lib-39/src/main.mochi')).toContain('@scope/lib-39 1.2.0');
  },
);
