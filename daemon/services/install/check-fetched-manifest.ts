// The solver and the user judged a package by its index line. These checks hold the tarball to what that line said.

import { readFileSync, statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import type { Code } from '../../../protocol/codes';
import { ProblemError } from '../../../protocol/problem';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { decodeSource } from '../../core/manifest/encoding';
import { manifestFileName, type PackageSection } from '../../core/manifest/manifest';
import { maxManifestBytes, parseManifest, tooLarge } from '../../core/manifest/parse-manifest';
import { type Dependency, dependencyKey } from '../../core/model/dependency';
import { splitSpecifier } from '../../core/model/name';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { Release } from '../../core/model/release';
import { readingIfPresent } from '../../io/platform/files';

/** Any other fault either shows in the comparison or is in a key that a later schema may have added. */
const disqualifying: readonly Code[] = [
  'M057_MANIFEST_E001',
  'M057_MANIFEST_E002',
  'M057_MANIFEST_E007',
  'M057_MANIFEST_E015',
];

/** By the hash of their tarball. */
export const parsedManifests = new LRUCache<string, PackageSection>({ max: 1000 });

/** The manifest that each index line was last found to describe. */
const describedBy = new WeakMap<Release, PackageSection>();

/** Without an index line at hand, the lock's copy of it has to do. */
export function checkFetchedManifest(folder: string, locked: LockedPackage, line: Release | undefined): void {
  const hash = locked.digests?.blake3 ?? folder;
  const section = parsedManifests.get(hash) ?? readFetchedManifest(folder, locked);
  parsedManifests.set(hash, section);
  const { name, release } = section;
  const id = idOf({ name, version: release.version });
  if (id !== idOf(locked)) throw mismatchError(locked, `it is the manifest of \`${id}\``);

  const [required, accepted] = [release.capabilities, locked.capabilities].map((list) => list.join(', ') || 'none');
  if (required !== accepted) {
    throw mismatchError(locked, `its capabilities are ${required}, where the lock has ${accepted}`, 'M057_CAP_E005');
  }
  const needed = release.dependencies.filter(({ kind }) => kind !== 'dev');
  const unlocked = mismatchWithLock(needed, locked);
  if (!line && unlocked) throw mismatchError(locked, unlocked);
  if (line && describedBy.get(line) !== section) {
    const fault = mismatchWithIndex(needed, line.dependencies);
    if (fault) throw mismatchError(locked, fault);
    describedBy.set(line, section);
  }
  if (unlocked) {
    throw new ProblemError({
      code: 'M057_LOCK_E002',
      message: `the lock is wrong about \`${idOf(locked)}\`: ${unlocked}`,
      hint: 'run `mochi pkg lock`, which fixes it',
    });
  }
}

function readFetchedManifest(folder: string, locked: LockedPackage): PackageSection {
  const path = absolutePath(folder, manifestFileName);
  try {
    const bytes = readingIfPresent(path, () => readWithinLimit(path)) ?? new Uint8Array();
    const { manifest, problems } = parseManifest(decodeSource(path, bytes));
    const problem = problems.find(({ code }) => disqualifying.includes(code));
    if (manifest?.package && !problem) return manifest.package;
    throw new ProblemError(problem ?? { code: 'M057_MANIFEST_E002', message: 'it describes no package' });
  } catch (error) {
    const isAboutText = error instanceof ProblemError && disqualifying.includes(error.problem.code);
    throw isAboutText ? mismatchError(locked, error.message) : error;
  }
}

function readWithinLimit(path: AbsolutePath): Uint8Array {
  if (statSync(path).size > maxManifestBytes) throw new ProblemError(tooLarge(path));
  return readFileSync(path);
}

/** The index may add build and per-target dependencies, which can only make the lock larger than it need be. */
function mismatchWithIndex(needed: readonly Dependency[], listed: readonly Dependency[]): string | undefined {
  // Publishing respells which registry a dependency is in.
  const keyOf = (dependency: Dependency): string => dependencyKey({ ...dependency, origin: { kind: 'registry' } });
  const notAmong = (others: readonly Dependency[]): ((dependency: Dependency) => boolean) => {
    const keys = new Set(others.map(keyOf));
    return (dependency) => !keys.has(keyOf(dependency));
  };
  const unlisted = needed.find(notAmong(listed));
  if (unlisted) return `it needs \`${unlisted.name} ${unlisted.range.text}\`, which the index does not list that way`;
  const unneeded = listed.filter(({ kind, condition }) => kind === 'normal' && !condition).find(notAmong(needed));
  return unneeded && `it does not need \`${unneeded.name} ${unneeded.range.text}\`, which the index lists`;
}

/** Overrides may have changed any range, so only names count, and only of dependencies that always apply. */
function mismatchWithLock(needed: readonly Dependency[], locked: LockedPackage): string | undefined {
  const edges = new Set([locked.name, ...locked.dependencies.map(({ id }) => splitSpecifier(id).name)]);
  const unlocked = needed.find(
    ({ name, kind, optional, condition, only }) =>
      kind === 'normal' && !optional && !condition && !only && !edges.has(name),
  );
  return unlocked && `it needs \`${unlocked.name}\`, which the lock does not list for it`;
}

function mismatchError(locked: LockedPackage, fault: string, code: Code = 'M057_BLOB_E009'): ProblemError {
  return new ProblemError({
    code,
    message: `the manifest in the tarball of \`${idOf(locked)}\` is not what the registry described: ${fault}`,
    hint: 'it was not installed; choose another version, and tell whoever runs the registry',
  });
}
