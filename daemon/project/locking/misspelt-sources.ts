// An unknown key is only a warning. But skipping one that was meant to say where a package is would let a public
// namesake in, so then no name that the lock does not hold yet is looked up.

import { nearest } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import { isTable } from '../../core/manifest/field';
import { schema } from '../../core/manifest/schema';
import type { PackageName } from '../../core/model/name';
import type { Declaration } from '../../io/workspace/workspace';

/** What uv and Poetry call `registry`. */
const foreignKeys = ['index', 'source'];

export function checkSourceKeys(name: PackageName, entry: Declaration): void {
  for (const [key, value] of unknownKeysOf(entry, schema.dependency)) {
    const meant = foreignKeys.includes(key) ? 'registry' : nearest(key, schema.dependency);
    const isAddress = (meant === 'git' || meant === 'path') && /[/\\]/.test(value);
    if (meant === 'registry' || isAddress) throw misspelt(name, entry, key, meant);
  }
}

export function checkDefaultRegistryKey(name: PackageName, section: Declaration): void {
  for (const [key] of unknownKeysOf(section, schema.registry)) {
    if (key === 'url' || nearest(key, schema.registry) === 'default') throw misspelt(name, section, key, 'default');
  }
}

function unknownKeysOf({ manifest, path }: Declaration, known: readonly string[]): [string, string][] {
  const table = manifest.valueAt(path);
  return Object.entries(isTable(table) ? table : {}).filter(
    (entry): entry is [string, string] => !known.includes(entry[0]) && typeof entry[1] === 'string',
  );
}

function misspelt(name: PackageName, { manifest, path }: Declaration, key: string, meant: string): ProblemError {
  return new ProblemError({
    code: 'M057_LOCK_E012',
    message: `\`${key}\` is an unknown key, and without it \`${name}\` may be looked for in the wrong place`,
    hint: `did you mean \`${meant}\`?`,
    ...manifest.placeOfKey([...path, key]),
  });
}
