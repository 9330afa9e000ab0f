import { LRUCache } from 'lru-cache';
import * as v from 'valibot';
import { tryParseJson } from '../../core/model/json';
import { statIfPresent } from '../platform/files';
import { fitsEntry, type Stamp, type StampEntry, stampEntry, stampSchema } from './stamp';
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

/** Reading a large record would cost more than all the rest of a fetch that has nothing to do. */
const parsedRecords = new LRUCache<string, { stamp: StampEntry; record: DepsRecord }>({
  maxSize: 100_000,
  sizeCalculation: ({ record }) => [...record.values()].reduce((paths, { stamp }) => paths + stamp.length, 1),
});

/** A missing or damaged record is an empty one, which only means that everything is placed again. */
export function readDepsRecord(path: string): DepsRecord {
  const stats = statIfPresent(path);
  const known = parsedRecords.get(path);
  if (known && fitsEntry(known.stamp, stats)) return known.record;
  const record = new Map(stats && tryParseJson(readText(path), recordSchema)?.folders);
  parsedRecords.set(path, { stamp: stampEntry(path, stats), record });
  return record;
}

export function writeDepsRecord(path: string, record: DepsRecord): void {
  writeStored(path, { version: 1, folders: [...record] }, `${path}.tmp`);
  parsedRecords.set(path, { stamp: stampEntry(path, statIfPresent(path)), record });
}
