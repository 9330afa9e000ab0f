import { LRUCache } from 'lru-cache';
import * as v from 'valibot';
import { jsonIn } from '../../core/model/json';
import { type Stamp, stampSchema } from './stamp';
import { readText, writeStored } from './stored-json';

/** What was put into one folder of `.mochi/deps`. */
export interface InstalledPackage {
  readonly name: string;
  readonly version: string;
  /** Names the exact content: a tarball's hashes, or a commit. */
  readonly key: string;
  /** The tree's `contentDigest`. */
  readonly content: string;
  readonly stamp: Stamp;
  /** Of the copy in the vendor folder, when that was last verified. */
  readonly vendorStamp?: Stamp;
}

/** By folder, relative to `.mochi/deps`. */
export type DepsRecord = ReadonlyMap<string, InstalledPackage>;

const placedSchema = v.object({
  name: v.string(),
  version: v.string(),
  key: v.string(),
  content: v.string(),
  stamp: stampSchema,
  vendorStamp: v.optional(stampSchema),
});
const recordSchema = v.object({ version: v.literal(1), folders: v.array(v.tuple([v.string(), placedSchema])) });

/** Parsing a large record would cost more than all the rest of a fetch that has nothing to do. */
const parsedRecords = new LRUCache<string, { text: string; record: DepsRecord }>({
  maxSize: 16 * 1024 * 1024,
  sizeCalculation: ({ text }) => text.length + 1,
});

/** A missing or damaged record is an empty one, which only means that everything is placed again. */
export function readDepsRecord(path: string): DepsRecord {
  const text = readText(path) ?? '';
  const known = parsedRecords.get(path);
  if (known?.text === text) return known.record;
  const record = new Map(jsonIn(text, recordSchema)?.folders);
  parsedRecords.set(path, { text, record });
  return record;
}

export function writeDepsRecord(path: string, record: DepsRecord): void {
  const text = writeStored(path, { version: 1, folders: [...record] }, `${path}.tmp`);
  parsedRecords.set(path, { text, record });
}
