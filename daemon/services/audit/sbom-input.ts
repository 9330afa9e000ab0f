import { readFileSync, statSync } from 'node:fs';
import type { SbomFormat } from '../../../protocol/audit/sbom';
import { usageError } from '../../../protocol/failure';
import { ProblemError } from '../../../protocol/problem';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { at } from '../../core/model/collections';
import { listOf } from '../../core/model/english-list';
import { isPackageName, splitSpecifier } from '../../core/model/name';
import { absolutePath } from '../../core/model/path';
import { checkSbomSize, parseSbom } from '../../core/sbom/parse';
import type { Reading } from '../../core/sbom/reading';
import { bundledPaths } from '../../core/sbom/sbom';
import { fileProblem } from '../../io/platform/file-errors';
import { readingIfPresent } from '../../io/platform/files';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';
import { readTarballMetadata, type TarballMetadata } from '../../project/sbom/tarball-metadata';
import { findLocked, parseVersionSpecifier } from '../../project/specifier';
import { PackageFetcher } from '../install';

/** What a word on the command line stands for: an SBOM file, or a tarball's records. */
export type SbomInput = { readonly label: string } & (
  | { readonly reading: Reading }
  | { readonly records: TarballMetadata }
);

/** A file that exists wins over a package of the same name. */
export async function openSbomInput(context: Context, word: string): Promise<SbomInput> {
  const path = absolutePath(context.cwd, word);
  const status = readingIfPresent(path, () => statSync(path));
  if (!status?.isFile() && isPackageName(splitSpecifier(word).name)) return lockedSbomInput(context, word);
  if (status?.isDirectory()) {
    throw usageError(`\`${word}\` is a folder`, 'name a locked package, a tarball or an SBOM; `-C` picks the project');
  }
  if (/\.(zst|tzst)$/.test(word))
    return { label: word, records: await readTarballMetadata(context.signal, path, word) };
  try {
    checkSbomSize(statSync(path).size, word);
    return { label: word, reading: parseSbom(readFileSync(path), word) };
  } catch (error) {
    throw fileProblem(error, 'read', path);
  }
}

/** From a tarball, the one in this format. */
export function parseSbomInput(subject: SbomInput, format: SbomFormat = 'cyclonedx'): Reading {
  if ('reading' in subject) return subject.reading;
  const bytes = subject.records.get(bundledPaths[format]);
  if (bytes) return parseSbom(bytes, `${subject.label}/${bundledPaths[format]}`);
  throw new ProblemError({
    code: 'M057_SBOM_E006',
    message: `\`${subject.label}\` holds no \`${bundledPaths[format]}\``,
    hint: 'it was packed without a lock, or by another tool; `mochi pkg sbom show` describes it as part of your project',
  });
}

/** The tarball comes through the store, so it is the one that the lock's hashes name. */
export function fetchedSbomInput(context: Context, sources: PackageFetcher, locked: LockedPackage): Promise<SbomInput> {
  const label = idOf(locked);
  return sources.withPackage(locked, undefined, async ({ tarball }) => ({
    label,
    records: tarball ? await readTarballMetadata(context.signal, tarball, label) : new Map(),
  }));
}

async function lockedSbomInput(context: Context, word: string): Promise<SbomInput> {
  const project = openProject(context);
  const versions = findLocked(await currentLock(context, project), parseVersionSpecifier(word, context));
  const locked = at(versions, -1);
  if (versions.length > 1) {
    const message = `the project has \`${locked.name}\` at ${listOf(versions.map(({ version }) => version.text))}`;
    throw usageError(message, `name one, as in \`${idOf(locked)}\``);
  }
  if (!locked.digests) {
    const message = `\`${locked.name}\` comes from \`${locked.source}\`, so it has no tarball to hold an SBOM`;
    throw usageError(message, 'run `mochi pkg sbom show` in its own folder');
  }
  return fetchedSbomInput(context, new PackageFetcher(context, project), locked);
}
