import { readFile } from 'node:fs/promises';
import type { RegistryName } from '../../core/model/registry-name';
import type { Catalog } from '../../io/registry/catalog';
import type { Artifact } from '../../io/signing/statement';
import { type EntryRequest, Store } from '../../io/store/store';
import type { Context } from '../../project/context';

/** By way of the store, which checks it against both hashes. */
export function publishedTarball(
  context: Context,
  catalog: Catalog,
  registry: RegistryName,
  { id, digests }: Artifact,
): Promise<Buffer> {
  const request: EntryRequest = {
    id,
    digests,
    download: (receive) => catalog.download(registry, digests.blake3, receive),
    accept: async () => {},
  };
  return new Store(context, context.daemon.home).withPackage(request, ({ tarball = '' }) => readFile(tarball));
}
