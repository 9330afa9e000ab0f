// Loads the YAML parser, so it is imported on demand.

import { buffer } from 'node:stream/consumers';
import * as v from 'valibot';
import { ProblemError } from '../../../../protocol/problem';
import type { FiledAdvisory } from '../../../../protocol/publish/upkeep';
import { affects } from '../../../core/advisories/advisory';
import { advisoryPath, parseFeedIndex } from '../../../core/advisories/feed-index';
import { parseAdvisory } from '../../../core/advisories/parse';
import { sortedUnique } from '../../../core/model/collections';
import { textOf } from '../../../core/model/decode-text';
import { tryParseJson } from '../../../core/model/json';
import { isPackageName, type PackageName } from '../../../core/model/name';
import type { PackageIndex } from '../../../core/model/release';
import { digestOf } from '../../../io/registry/index-file';
import { advisoryIndexPath } from '../../../io/registry/layout';
import type { RegistryStorage } from '../storage/storage';

export interface CheckedAdvisory extends Omit<FiledAdvisory, 'outcome'> {
  readonly packages: readonly PackageName[];
  /** In the registry. */
  readonly path: string;
  readonly bytes: Buffer;
}

/** Reads it as `audit` will. A feed speaks only of its own registry's packages, so one that is not there is a slip. */
export async function checkAdvisory(
  text: string,
  origin: string,
  indexOf: (name: PackageName) => Promise<PackageIndex>,
): Promise<CheckedAdvisory> {
  const bytes = Buffer.from(text);
  const advisory = parseAdvisory(bytes, origin);
  const { id } = advisory;
  const packages = sortedUnique(advisory.affected.map((each) => each.package)).filter(isPackageName);
  if (packages.length === 0) {
    const hint = 'name one under `package`; in OSV, its `ecosystem` must be `Mochi`';
    throw new ProblemError({ code: 'M057_ADV_E003', message: `the advisory \`${id}\` names no Mochi package`, hint });
  }
  const affected: string[] = [];
  for (const name of packages) {
    const { releases } = await indexOf(name);
    if (releases.length === 0) {
      const message = `the advisory \`${id}\` is about \`${name}\`, which the registry does not have`;
      throw new ProblemError({
        code: 'M057_INDEX_E008',
        message,
        hint: 'check the name, or choose the registry with `--to`',
      });
    }
    for (const { version } of releases) if (affects(advisory, name, version)) affected.push(`${name}@${version.text}`);
  }
  return { id, packages, affects: affected, bytes, path: `advisories/${advisoryPath(id)}` };
}

/** What the feed holds under the same id, and so what filing would do. */
export async function storedAdvisory(
  storage: RegistryStorage,
  checked: CheckedAdvisory,
): Promise<{ outcome: FiledAdvisory['outcome']; packages: readonly string[] }> {
  const read = async (path: string): Promise<Buffer> => {
    const file = await storage.file(path);
    return file ? buffer(file.stream()) : Buffer.alloc(0);
  };
  const [index, old] = [await read(advisoryIndexPath), await read(checked.path)];
  // Ids that differ in case are one file on macOS and Windows.
  const listing = parseFeedIndex(index, advisoryIndexPath).find(
    ({ id }) => id.toLowerCase() === checked.id.toLowerCase(),
  );
  if (!listing) return { outcome: 'added', packages: [] };
  if (listing.id !== checked.id) {
    const message = `the feed has \`${listing.id}\`, which differs from \`${checked.id}\` only in case`;
    throw new ProblemError({
      code: 'M057_ADV_E003',
      message,
      hint: 'spell it the same to replace it, or choose another id',
    });
  }
  const isSame = old.equals(checked.bytes) && (listing.sha256 ?? digestOf(old)) === digestOf(old);
  const packages = listing.packages ?? parseAdvisory(old, checked.path).affected.map((each) => each.package);
  return { outcome: isSame ? 'unchanged' : 'replaced', packages };
}

/** The feed's index with the advisory's lines, one for each package, in place of any that it had. */
export function listAdvisory(index: Buffer, { id, packages, bytes }: CheckedAdvisory): Buffer {
  const isKept = (line: string): boolean =>
    line.trim() !== '' && tryParseJson(line, v.object({ id: v.string() }))?.id !== id;
  const kept = (textOf(index) ?? '').split(/\r?\n/).filter(isKept);
  const added = packages.map((name) => JSON.stringify({ id, package: name, sha: digestOf(bytes) }));
  return Buffer.from(`${[...kept, ...added].join('\n')}\n`);
}
