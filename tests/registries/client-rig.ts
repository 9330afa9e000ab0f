import { chmodSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { CacheDatabase } from '../../daemon/io/platform/cache-database';
import { RegistryCaches } from '../../daemon/io/registry/caches';
import { openCatalog } from '../../daemon/io/registry/open-catalog';
import { Folder } from '../support/folder';
import { FolderRegistry } from '../support/folder-registry';
import { ca } from './certificates';

export const quickRetries = '[network]\nbackoff-seconds = 0.001\n';

/** The daemon's registry client on its own, with a home, a cache and a registry that holds `a` 1.0.0 and 1.1.0. */
export async function clientRig() {
  const home = new Folder(realpathSync(mkdtempSync(join(tmpdir(), 'mochi-test-'))));
  home.write({ 'config/config.toml': quickRetries, 'ca.pem': ca });
  const registry = new FolderRegistry(home.path('registry'));
  await registry.add('a', '1.0.0');
  const newest = await registry.add('a', '1.1.0');

  const start = () => {
    const database = new CacheDatabase(home.path('cache.sqlite'), 'test', (error) => {
      throw error;
    });
    return { database, caches: new RegistryCaches(database) };
  };
  let daemon = start();
  const stop = async () => {
    await daemon.caches.close();
    daemon.database.close();
  };
  onTestFinished(async () => {
    await stop();
    rmSync(home.dir, { recursive: true });
  });

  return {
    home,
    registry,
    newest,
    async restart() {
      await stop();
      daemon = start();
    },
    writeAuth(text: string) {
      home.write({ 'config/auth.toml': text });
      chmodSync(home.path('config/auth.toml'), 0o600);
    },
    /** One request's view of the registry at the address. */
    open(address: string | undefined, { env = {}, ...options } = {}) {
      const controller = new AbortController();
      const said: string[] = [];
      const report = (event) => said.push(event.message ?? event.warning?.message ?? event.title);
      const catalog = openCatalog(
        daemon.caches,
        { signal: controller.signal, report },
        {
          cwd: home.dir,
          env: { MOCHI_HOME: home.dir, NODE_EXTRA_CA_CERTS: 'ca.pem', ...env },
          registryFlag: address,
          offline: false,
          revalidate: false,
          ...options,
        },
      );
      return {
        catalog,
        said,
        cancel: () => controller.abort(),
        versions: async (name = 'a', from = 'default') =>
          (await catalog.index(from, name)).releases.map(({ version }) => version.text),
        download: () => catalog.download('default', newest.blake3, (bytes) => buffer(bytes)),
      };
    },
  };
}

/** The problem that the work fails with. */
export async function failureOf(work: Promise<unknown>) {
  const error = await work.then(
    () => new Error('it did not fail'),
    (thrown) => thrown,
  );
  if (!error.problem) throw error;
  return error.problem;
}
