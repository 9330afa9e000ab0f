import { createHash } from 'node:crypto';
import { createReadStream, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import pLimit from 'p-limit';
import { type Problem, ProblemError } from '../../../protocol/problem';
import type { Task } from '../../../protocol/progress';
import { type Advisory, maxAdvisoryBytes } from '../../core/advisories/advisory';
import { advisoryPath, feedIndexName, type Listing, parseFeedIndex } from '../../core/advisories/feed-index';
import { fileProblem } from '../platform/file-errors';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import type { RegistryFile, RegistrySource, Validators } from './source';

/** Every advisory of one feed, as it was at one moment. It is plain data, which the caches hold as it is. */
export interface Feed extends Validators {
  /** Its folder or URL. */
  readonly source: string;
  /** When it was last known to be current, in milliseconds since the epoch. */
  readonly checkedAt: number;
  readonly entries: readonly FeedEntry[];
  /** Of its files, in bytes. */
  readonly size: number;
}

/** One advisory or its fault, which stops only the audits that it may be about. */
export interface FeedEntry extends Validators {
  readonly listing: Listing;
  readonly advisory?: Advisory;
  readonly fault?: Problem;
  readonly sha256?: string;
  readonly size: number;
}

const filesAtOnce = 16;

/** A feed with an index, below `prefix` at a site. Of the `known` copy, only what has changed is asked for again. */
export async function readIndexedFeed(task: Task, source: RegistrySource, prefix: string, known?: Feed): Promise<Feed> {
  const location = `${source.address.text}/${prefix}`.replace(/\/$/, '');
  const index = await source.read(prefix + feedIndexName, known?.source === location ? known : undefined);
  if (index === 'missing') {
    throw new ProblemError({
      code: 'M057_ADV_E002',
      message: `there is no \`${location}/${feedIndexName}\``,
      hint: 'a registry that knows of no advisory keeps an empty file there, which `registry init` writes; `MOCHI_ADVISORIES` names another feed',
    });
  }
  const earlier = new Map(known?.entries.map((entry) => [entry.listing.id, entry]));
  const listings =
    index === 'unchanged'
      ? Array.from(earlier.values(), ({ listing }) => listing)
      : parseFeedIndex(index.bytes, `${location}/${feedIndexName}`);

  const readEntry = async (listing: Listing): Promise<FeedEntry> => {
    const held = earlier.get(listing.id);
    const sound = held?.advisory && (listing.sha256 ?? held.sha256) === held.sha256 ? held : undefined;
    if (sound && listing.sha256 && source.address.kind === 'http') return { ...sound, listing };
    const origin = `${location}/${advisoryPath(listing.id)}`;
    const file = await source.read(prefix + advisoryPath(listing.id), sound);
    await yieldToEventLoop(task.signal);
    if (typeof file !== 'string') return entryOf(listing, file, origin, sound);
    return file === 'unchanged' && sound
      ? { ...sound, listing }
      : invalidFeedError(listing, `\`${origin}\` is missing`);
  };
  const queue = pLimit(filesAtOnce);
  const entries = await queue.map(listings, readEntry).finally(() => queue.clearQueue());
  const { etag, lastModified } = (index === 'unchanged' ? known : index) ?? {};
  return { ...feedOf(location, entries), etag, lastModified };
}

/** Every YAML and JSON file below a folder. */
export async function readAdvisoryFolder(task: Task, folder: string, known?: Feed): Promise<Feed> {
  const earlier = new Map(known?.entries.map((entry) => [entry.listing.id, entry]));
  const entries: FeedEntry[] = [];
  const paths = [folder];
  for (const path of paths) {
    try {
      if (path === folder || statSync(path).isDirectory()) {
        const names = readdirSync(path).filter((name) => !name.startsWith('.'));
        paths.push(...names.sort().map((name) => join(path, name)));
      } else if (/\.(ya?ml|json)$/i.test(path)) {
        entries.push(await entryOf({ id: path }, { bytes: await readUpToLimit(path) }, path, earlier.get(path)));
      }
    } catch (error) {
      throw fileProblem(error, 'read', path);
    }
    await yieldToEventLoop(task.signal);
  }
  return feedOf(folder, entries);
}

/** Of a file that is too large, only as much as it takes to refuse it. */
async function readUpToLimit(path: string): Promise<Buffer> {
  const isSmall = statSync(path).size <= maxAdvisoryBytes;
  return isSmall ? readFileSync(path) : buffer(createReadStream(path, { end: maxAdvisoryBytes }));
}

async function entryOf(listing: Listing, file: RegistryFile, origin: string, known?: FeedEntry): Promise<FeedEntry> {
  const { bytes, ...validators } = file;
  const sha256 = createHash('sha256').update(bytes).digest('hex');
  if ((listing.sha256 ?? sha256) !== sha256)
    return invalidFeedError(listing, `\`${origin}\` has the SHA-256 ${sha256}`);
  const entry = { listing, sha256, size: bytes.length, ...validators };
  if (known?.advisory && known.sha256 === sha256) return { ...entry, advisory: known.advisory };
  const { parseAdvisory } = await import('../../core/advisories/parse');
  try {
    return { ...entry, advisory: parseAdvisory(bytes, origin) };
  } catch (error) {
    if (error instanceof ProblemError) return { ...entry, fault: error.problem };
    throw error;
  }
}

function invalidFeedError(listing: Listing, fault: string): FeedEntry {
  const message = `the advisory \`${listing.id}\` is not as the feed's index lists it: ${fault}`;
  const hint = 'the feed may be in the middle of an update: try again, then tell whoever runs it';
  return { listing, size: 0, fault: { code: 'M057_ADV_E002', message, hint } };
}

function feedOf(source: string, entries: readonly FeedEntry[]): Feed {
  return { source, checkedAt: Date.now(), entries, size: entries.reduce((sum, { size }) => sum + size, 0) };
}
