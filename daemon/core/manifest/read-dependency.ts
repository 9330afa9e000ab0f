// Manifests and index lines spell a dependency the same way, so both are read here.

import { hasMisreadCredentials } from '../../../protocol/mask-secrets';
import { oneLine } from '../../../protocol/one-line';
import { sortedUnique } from '../model/collections';
import { type Dependency, type DependencyKind, type GitRef, type Origin, plainDependency } from '../model/dependency';
import { isPackageName, nameHint, type PackageName } from '../model/name';
import { anyRange } from '../model/range';
import type { Condition } from '../model/target';
import { type Field, isTable } from './field';
import { isGitAddress, isValidGitRef, withoutCredentials } from './git-address';
import { capabilityWords, conditionWords, readName, readRange, readWords } from './read-values';
import { dependencyTables, schema } from './schema';

const sourceKeys = ['workspace', 'path', 'git', 'registry'] as const;
const refKeys = ['branch', 'tag', 'rev'] as const;

/** Reads a table of dependencies in its own order. An entry without a usable name, range or source is left out. */
export function readDependencies(table: Field, kind: DependencyKind, condition?: Condition): Dependency[] {
  const dependencies: Dependency[] = [];
  for (const [name, entry] of table.entries()) {
    const dependency = readEntry(name, entry, kind);
    if (dependency) dependencies.push(condition ? { ...dependency, condition } : dependency);
  }
  return dependencies;
}

/** Reads the `dependencies`, `dev-dependencies` and `build-dependencies` of a table. */
export function readDependencyTables(holder: Field, condition?: Condition): Dependency[] {
  return Object.entries(dependencyTables).flatMap(([key, kind]) => readDependencies(holder.get(key), kind, condition));
}

function readEntry(name: string, entry: Field, kind: DependencyKind): Dependency | undefined {
  if (!isPackageName(name)) {
    return entry.failKey('M057_MANIFEST_E003', `\`${name}\` is not a valid package name`, nameHint(name));
  }
  if (isTable(entry.value)) return readTableEntry(name, entry.withKeys(schema.dependency), kind);
  const range = readRange(entry);
  return range && plainDependency(name, range, kind);
}

function readTableEntry(key: PackageName, entry: Field, kind: DependencyKind): Dependency | undefined {
  const name = entry.get('package').isPresent ? readName(entry.get('package')) : key;
  const origin = readOrigin(entry);
  const version = entry.get('version');
  if (origin?.kind === 'workspace' && version.isPresent) {
    const hint = 'remove `version` to inherit the range, or remove `workspace`';
    return version.failKey('M057_MANIFEST_E013', `\`${key}\` has both \`workspace\` and \`version\``, hint);
  }
  if (origin?.kind === 'registry') version.required('"^1.0"');
  const range = version.isPresent || origin?.kind === 'registry' ? readRange(version) : anyRange;
  const only = readWords(entry.get('targets'), conditionWords);
  const capabilities = readWords(entry.get('capabilities'), capabilityWords);
  const rest = {
    optional: entry.get('optional').boolean() ?? false,
    defaultFeatures: entry.get('default-features').boolean() ?? true,
    features: sortedUnique(entry.get('features').list((feature) => oneLine(feature.string() ?? '') || undefined) ?? []),
    ...(only?.length ? { only } : {}),
    ...(capabilities && { capabilities }),
    ...(name !== key && { alias: key }),
  };
  return name && origin && range && { name, range, origin, kind, ...rest };
}

function readOrigin(entry: Field): Origin | undefined {
  const [source, second] = sourceKeys.filter((key) => entry.get(key).isPresent);
  // `registry` beside `path` or `git` says where the published package will find the dependency.
  if (second && (source === 'workspace' || second !== 'registry')) return conflict(entry, source, second);
  const strayRef = source === 'git' ? undefined : refKeys.find((key) => entry.get(key).isPresent);
  if (strayRef) {
    const hint = 'add `git = "<url>"`, or remove it';
    return entry.get(strayRef).failKey('M057_MANIFEST_E013', `\`${strayRef}\` needs a \`git\` address`, hint);
  }
  if (source === undefined) return { kind: 'registry' };
  const field = entry.get(source);
  if (source === 'workspace') {
    if (field.value === true) return { kind: 'workspace' };
    return field.fail('M057_MANIFEST_E013', '`workspace` can only be `true`', 'write `workspace = true`, or remove it');
  }
  const text = field.string();
  if (text === undefined) return undefined;
  if (text === '' || text.includes('\0')) {
    return field.fail('M057_MANIFEST_E013', `\`${source}\` is empty or holds a NUL`, 'fill it in, or remove it');
  }
  if (source === 'git') return readGitOrigin(entry, text);
  return source === 'path' ? { kind: 'path', path: text.replaceAll('\\', '/') } : { kind: 'registry', registry: text };
}

function readGitOrigin(entry: Field, address: string): Origin | undefined {
  if (!isGitAddress(address)) {
    const hint = hasMisreadCredentials(address)
      ? 'take the password out, and leave it to a credential helper of git'
      : 'write an `https://`, `ssh://`, `git://` or `file://` URL, `user@host:path`, or an absolute path';
    return entry.get('git').fail('M057_MANIFEST_E013', `\`${address}\` is not a git address`, hint);
  }
  const url = withoutCredentials(address);
  const [kind, second] = refKeys.filter((key) => entry.get(key).isPresent);
  if (second) return conflict(entry, kind, second);
  if (kind === undefined) return { kind: 'git', url };
  const ref = readRef(entry.get(kind), kind);
  return ref && { kind: 'git', url, ref };
}

function readRef(field: Field, kind: GitRef['kind']): GitRef | undefined {
  const name = field.string();
  if (name === undefined) return undefined;
  if (isValidGitRef({ kind, name })) return { kind, name };
  const hint = kind === 'rev' ? 'write a commit id or a ref' : `write the ${kind}'s name as \`git ${kind}\` lists it`;
  return field.fail('M057_MANIFEST_E013', `\`${name}\` is not a valid git ${kind}`, hint);
}

function conflict(entry: Field, first: string | undefined, second: string): undefined {
  const message = `\`${entry.key}\` has both \`${first}\` and \`${second}\``;
  return entry.get(second).failKey('M057_MANIFEST_E013', message, 'keep one of the two');
}
