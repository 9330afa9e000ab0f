import { type Capability, capabilities } from '../model/capability';
import { sortedUnique } from '../model/collections';
import { isPackageName, nameHint, type PackageName } from '../model/name';
import { parseRange, type Range } from '../model/range';
import { type Condition, platforms, type Target, targets } from '../model/target';
import type { Field, Vocabulary } from './field';

export const capabilityWords: Vocabulary<Capability> = {
  noun: 'capability',
  code: 'M057_MANIFEST_E007',
  words: capabilities,
};
export const targetWords: Vocabulary<Target> = { noun: 'target', code: 'M057_MANIFEST_E008', words: targets };
export const conditionWords: Vocabulary<Condition> = {
  noun: 'target or platform',
  code: 'M057_MANIFEST_E008',
  words: [...targets, ...platforms],
};

/** Sorted, or nothing where the array is absent. */
export function readWords<Word extends string>(field: Field, vocabulary: Vocabulary<Word>): Word[] | undefined {
  const words = field.list((element) => element.oneOf(vocabulary));
  return words && sortedUnique(words);
}

export function readName(field: Field): PackageName | undefined {
  const name = field.string();
  if (name === undefined || isPackageName(name)) return name;
  return field.fail('M057_MANIFEST_E003', `\`${name}\` is not a valid package name`, nameHint(name));
}

// A registry repeats a few thousand ranges over and over, and a range is immutable, so each is parsed once.
const knownRanges = new Map<string, Range>();
const maxKnownRanges = 20_000;

export function readRange(field: Field): Range | undefined {
  if (typeof field.value === 'number') {
    return field.fail('M057_MANIFEST_E006', 'a version range must be in quotes', 'write it like `"^1.2"`');
  }
  const text = field.string();
  if (text === undefined) return undefined;
  const known = knownRanges.get(text);
  if (known) return known;
  const range = parseRange(text);
  if ('fault' in range) {
    return field.fail('M057_MANIFEST_E006', `invalid version range \`${text}\`: ${range.fault}`, range.hint);
  }
  if (knownRanges.size >= maxKnownRanges) knownRanges.clear();
  knownRanges.set(text, range);
  return range;
}

/** A file or folder of the package itself, with forward slashes. It cannot lead out of the package's folder. */
export function readInnerPath(field: Field, written = field.string()): string | undefined {
  if (written === undefined) return undefined;
  if (written !== '' && !leavesFolder(written) && !written.includes('\0')) return normalPath(written);
  const hint = 'write a path relative to the manifest, without `..`';
  return field.fail('M057_MANIFEST_E013', `\`${written}\` is not a path inside the package`, hint);
}

export function leavesFolder(path: string): boolean {
  return /^([\\/]|[A-Za-z]:)/.test(path) || path.split(/[\\/]/).includes('..');
}

/** With forward slashes and no `./` or final slash, so that two spellings of a relative path compare equal. */
export function normalPath(written: string): string {
  const segments = written.split(/[\\/]/).filter((segment) => segment !== '' && segment !== '.');
  return segments.join('/') || '.';
}
