import { existsSync, readFileSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { AddedRelease } from '../../../protocol/methods/pack';
import { ProblemError } from '../../../protocol/problem';
import type { Task } from '../../../protocol/progress';
import { decodeSource } from '../../manifest/encoding';
import { dependencyKeyPath, type Manifest, manifestFileName, type PackageSection } from '../../manifest/manifest';
import { parseManifest } from '../../manifest/parse-manifest';
import { groupBy } from '../../model/collections';
import { isWindowsDeviceName, type PackageName } from '../../model/name';
import { absolutePath } from '../../model/path';
import { withoutBuild } from '../../model/version';
import { writeAtomically } from '../../platform/atomic-write';
import { acquireLock } from '../../platform/file-lock';
import { digestsOfFile } from '../../platform/hashing';
import { formatIndexFile, type IndexLine, indexLineOf, parseIndexFile } from '../../registry/index-file';
import { blobPath, feedPath, indexPath } from '../../registry/layout';
import { readingIfPresent } from '../../store/file-work';
import { inspectTarball } from '../../store/inspect-tarball';
import { enforceLimit } from '../../store/limits';
import { readText } from '../../store/stored-json';

export interface Upload {
  readonly tarball: string;
  /** The path to name in errors. */
  readonly origin: string;
}

export interface AddOptions {
  /** Milliseconds since the epoch. */
  readonly releasedAt: number;
  readonly dryRun: boolean;
}

/**
 * Adds tarballs to a folder registry, deriving each index line from the manifest inside. All are checked before
 * any is written, and a reader never finds a line whose tarball is not there. Adding the same bytes again is harmless.
 */
export async function addReleases(
  task: Task,
  registry: string,
  uploads: readonly Upload[],
  { releasedAt, dryRun }: AddOptions,
): Promise<AddedRelease[]> {
  const candidates: Candidate[] = [];
  for (const upload of uploads) candidates.push(await examine(task, upload, releasedAt));
  const lock =
    dryRun || uploads.length === 0 ? undefined : await acquireLock(join(registry, '.write.lock'), task.signal);
  try {
    const indexes = [...groupBy(candidates, ({ name }) => name)].map(([name, group]) =>
      extendIndex(registry, name, group),
    );
    const added = new Set(indexes.flatMap((index) => index.added));
    if (!dryRun) await write(registry, candidates, added, indexes);
    return candidates.map((each) => ({
      name: each.name,
      version: each.line.v,
      blake3: each.line.b3,
      added: added.has(each),
    }));
  } finally {
    lock?.release();
  }
}

interface Candidate {
  readonly name: PackageName;
  readonly tarball: string;
  /** The version without its build metadata. */
  readonly precedence: string;
  readonly line: IndexLine;
}

interface ExtendedIndex {
  readonly path: string;
  readonly content: string;
  readonly added: readonly Candidate[];
}

async function examine({ signal }: Task, { tarball, origin }: Upload, releasedAt: number): Promise<Candidate> {
  enforceLimit('packedBytes', readingIfPresent(tarball, () => statSync(tarball).size) ?? 0, origin);
  const contents = await inspectTarball(signal, tarball, origin);
  const { manifest, problems } = parseManifest(decodeSource(absolutePath(origin, manifestFileName), contents.manifest));
  if (problems[0] || !manifest?.package) {
    throw new ProblemError(problems[0] ?? { code: 'M057_PUB_E005', message: `\`${origin}\` holds no package` });
  }
  refuseUnpublishable(manifest, manifest.package);
  const { name, release, edition } = manifest.package;
  const published = { ...(await digestsOfFile(tarball, signal)), releasedAt, yanked: false };
  return {
    name,
    tarball,
    precedence: withoutBuild(release.version),
    line: indexLineOf({ ...release, published }, { edition }),
  };
}

function refuseUnpublishable(manifest: Manifest, { name, release }: PackageSection): void {
  const code = 'M057_PUB_E005';
  if (isWindowsDeviceName(name)) {
    const message = `\`${name}\` is the name of a device on Windows, where it could not be installed`;
    throw new ProblemError({ code, message, hint: 'rename the package', ...manifest.placeOf(['package', 'name']) });
  }
  for (const dependency of release.dependencies) {
    const { kind, origin } = dependency;
    if (kind === 'dev' || (origin.kind === 'registry' && (origin.registry ?? 'default') === 'default')) continue;
    const isLocal = origin.kind !== 'registry';
    throw new ProblemError({
      code,
      message: `\`${dependency.name}\` comes from ${isLocal ? `a ${origin.kind} source` : `the registry \`${origin.registry}\``}, which an index cannot name`,
      hint: isLocal
        ? 'make the tarball with `mochi pkg pack`'
        : 'depend on a package of this registry or the default one',
      ...manifest.placeOf(dependencyKeyPath(dependency)),
    });
  }
}

/** Lines that are there already keep every key, also those that this version does not know. */
function extendIndex(registry: string, name: PackageName, candidates: readonly Candidate[]): ExtendedIndex {
  const path = join(registry, indexPath(name));
  const bytes = readingIfPresent(path, () => readFileSync(path)) ?? new Uint8Array();
  const taken = new Map(
    parseIndexFile(name, bytes, path).releases.map(({ version, published }) => [
      withoutBuild(version),
      { v: version.text, b3: published.blake3 },
    ]),
  );
  const added = candidates.filter(({ line, precedence }) => {
    const earlier = taken.get(precedence);
    if (earlier && earlier.b3 !== line.b3) throw alreadyPublished(name, line.v, earlier.v);
    taken.set(precedence, line);
    return !earlier;
  });
  const texts = new TextDecoder().decode(bytes).split('\n');
  const kept = texts.flatMap((text) => (text.trim() ? (JSON.parse(text) as IndexLine) : []));
  return { path, added, content: formatIndexFile([...kept, ...added.map(({ line }) => line)]) };
}

async function write(
  registry: string,
  candidates: readonly Candidate[],
  added: ReadonlySet<Candidate>,
  indexes: readonly ExtendedIndex[],
): Promise<void> {
  for (const candidate of candidates) {
    const path = join(registry, blobPath(candidate.line.b3));
    if (added.has(candidate) || !existsSync(path))
      await writeAtomically({ path, content: await readFile(candidate.tarball) });
  }
  if (added.size === 0) return;
  const feed = join(registry, feedPath);
  const past = readText(feed)?.replace(/(?<=[^\n])$/, '\n') ?? '';
  const events = candidates
    .filter((candidate) => added.has(candidate))
    .map(({ name, line: { v, r } }) => `${JSON.stringify({ name, v, r, event: 'publish' })}\n`);
  await writeAtomically(...indexes.filter((index) => index.added.length > 0), {
    path: feed,
    content: past + events.join(''),
  });
}

function alreadyPublished(name: PackageName, version: string, earlier: string): ProblemError {
  const message =
    version === earlier
      ? `\`${name}@${version}\` is already in the registry, with other content`
      : `\`${name}@${version}\` differs only in build metadata from \`${earlier}\`, which is already in the registry`;
  return new ProblemError({
    code: 'M057_PUB_E004',
    message,
    hint: 'a published version never changes; raise `version`',
  });
}
