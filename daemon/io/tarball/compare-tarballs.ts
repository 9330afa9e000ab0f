import { createHash } from 'node:crypto';
import { sortedUnique } from '../../core/model/collections';
import { readTarball } from './read-tarball';

const fileFields = ['mode', 'mtime', 'owner', 'size', 'content'] as const;

export interface TarballDifference {
  /** Empty where the difference is in no one entry. */
  readonly entry: string;
  readonly field: 'presence' | (typeof fileFields)[number] | 'order' | 'compression';
  readonly left: string;
  readonly right: string;
}

/** Says where two tarballs differ. The list is empty exactly when their bytes are the same. */
export async function compareTarballs(signal: AbortSignal, a: Uint8Array, b: Uint8Array): Promise<TarballDifference[]> {
  if (Buffer.compare(a, b) === 0) return [];
  const [left, right] = [await filesOf(signal, a), await filesOf(signal, b)];
  const found = sortedUnique([...left.keys(), ...right.keys()]).flatMap((entry): TarballDifference[] => {
    const [one, other] = [left.get(entry), right.get(entry)];
    if (!one || !other) return [{ entry, field: 'presence', left: presence(one), right: presence(other) }];
    return fileFields
      .filter((field) => one[field] !== other[field])
      .map((field) => ({ entry, field, left: one[field], right: other[field] }));
  });
  return found.length > 0 ? found : [differenceInOrder([...left.keys()], [...right.keys()]) ?? differenceInBytes(a, b)];
}

const mostDifferences = 20;

export function describeDifferences(differences: readonly TarballDifference[]): string[] {
  const more = differences.length - mostDifferences;
  return [...differences.slice(0, mostDifferences).map(describeDifference), ...(more > 0 ? [`and ${more} more`] : [])];
}

export function describeDifference({ entry, field, left, right }: TarballDifference): string {
  return `${entry && `\`${entry}\`: `}${field} is ${left} against ${right}`;
}

type FileFields = Record<(typeof fileFields)[number], string>;

async function filesOf(signal: AbortSignal, tarball: Uint8Array): Promise<Map<string, FileFields>> {
  const files = new Map<string, FileFields>();
  await readTarball(signal, tarball, 'the package', {
    async file({ path, size, header: { mode = 0, mtime, uid, gid, uname, gname } }, content) {
      const hash = createHash('sha256');
      for await (const chunk of content) hash.update(chunk);
      files.set(path, {
        mode: mode.toString(8),
        mtime: String(Number(mtime) / 1000),
        owner: `${uid}:${gid}${uname || gname ? ` (${uname}:${gname})` : ''}`,
        size: String(size),
        content: `sha256 ${hash.digest('hex').slice(0, 16)}`,
      });
    },
  });
  return files;
}

function presence(fields: FileFields | undefined): string {
  return fields ? 'present' : 'absent';
}

function differenceInOrder(left: string[], right: string[]): TarballDifference | undefined {
  const entry = left.find((path, index) => path !== right[index]);
  if (entry === undefined) return undefined;
  return { entry, field: 'order', left: String(left.indexOf(entry) + 1), right: String(right.indexOf(entry) + 1) };
}

/** The files agree, so the cause is the encoder, or how the tar spells its headers and folders. */
function differenceInBytes(a: Uint8Array, b: Uint8Array): TarballDifference {
  return { entry: '', field: 'compression', left: `${a.length} bytes`, right: `${b.length} bytes` };
}
