import { buffer } from 'node:stream/consumers';
import { ProblemError } from '../../../../protocol/problem';
import { sortedUnique } from '../../../core/model/collections';
import type { PackageName } from '../../../core/model/name';
import type { Address } from '../../../io/registry/address';
import { type FeedEvent, parseFeed } from '../../../io/registry/feed';
import { feedPath } from '../../../io/registry/layout';
import type { RegistrySources } from '../../../io/registry/sources';
import type { Context } from '../../../project/context';
import { FolderStorage } from '../storage/folder/folder-storage';

export interface Listing {
  readonly names: readonly PackageName[];
  readonly feed: readonly FeedEvent[];
}

/** All that a registry holds. A folder can be looked through; of a server, only its feed tells. */
export async function listRegistry(context: Context, sources: RegistrySources, address: Address): Promise<Listing> {
  if (address.kind === 'folder') {
    const storage = new FolderStorage(context, address.text);
    return { names: await storage.names(), feed: parseFeed(await buffer((await storage.feed()).stream()), feedPath) };
  }
  const file = await sources.at(address).read(feedPath);
  if (typeof file === 'string') {
    throw new ProblemError({
      code: 'M057_MIRROR_E001',
      message: `the packages of \`${address.text}\` cannot be listed: it has no \`${feedPath}\``,
      hint: 'check the address; `mochi pkg registry serve` gives a feed for any folder',
    });
  }
  const feed = parseFeed(file.bytes, `${address.text}/${feedPath}`);
  return { names: sortedUnique(feed.map(({ name }) => name)), feed };
}
