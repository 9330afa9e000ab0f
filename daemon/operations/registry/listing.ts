import { buffer } from 'node:stream/consumers';
import { ProblemError } from '../../../protocol/problem';
import { sortedUnique } from '../../model/collections';
import type { PackageName } from '../../model/name';
import type { Address } from '../../registry/address';
import { type FeedEvent, parseFeed } from '../../registry/feed';
import { feedPath } from '../../registry/layout';
import type { Sites } from '../../registry/sites';
import type { Context } from '../context';
import { FolderStorage } from './folder-storage';

export interface Listing {
  readonly names: readonly PackageName[];
  readonly feed: readonly FeedEvent[];
}

/** All that a registry holds. A folder can be looked through; of a server, only its feed tells. */
export async function listRegistry(context: Context, sites: Sites, address: Address): Promise<Listing> {
  if (address.kind === 'folder') {
    const storage = new FolderStorage(context, address.text);
    return { names: await storage.names(), feed: parseFeed(await buffer((await storage.feed()).stream()), feedPath) };
  }
  const file = await sites.at(address).read(feedPath);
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
