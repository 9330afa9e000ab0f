import { statSync } from 'node:fs';
import { ProblemError } from '../../../../protocol/problem';
import type { Task } from '../../../../protocol/progress';
import { decodeSource } from '../../../core/manifest/encoding';
import {
  dependencyKeyPath,
  type Manifest,
  manifestFileName,
  type PackageSection,
} from '../../../core/manifest/manifest';
import { parseManifest } from '../../../core/manifest/parse-manifest';
import { isWindowsDeviceName, type PackageName } from '../../../core/model/name';
import { absolutePath } from '../../../core/model/path';
import { readingIfPresent } from '../../../io/platform/files';
import { digestsOf, digestsOfFile } from '../../../io/platform/hashing';
import { type IndexLine, indexLineOf } from '../../../io/registry/index-line';
import { inspectTarball } from '../../../io/tarball/inspect-tarball';
import { enforceLimit } from '../../../io/tarball/limits';

export interface Upload {
  /** A path, or the bytes. */
  readonly tarball: string | Uint8Array;
  /** The path to name in errors. */
  readonly origin: string;
}

export interface Candidate {
  readonly name: PackageName;
  readonly section: PackageSection;
  readonly tarball: Upload['tarball'];
  readonly line: IndexLine;
}

/** Derives a tarball's index line from the manifest inside, so that the two cannot disagree. */
export async function inspectUpload(
  { signal }: Task,
  { tarball, origin }: Upload,
  releasedAt?: number,
): Promise<Candidate> {
  const isPath = typeof tarball === 'string';
  enforceLimit(
    'packedBytes',
    isPath ? (readingIfPresent(tarball, () => statSync(tarball).size) ?? 0) : tarball.length,
    origin,
  );
  const contents = await inspectTarball(signal, tarball, origin);
  const { manifest, problems } = parseManifest(decodeSource(absolutePath(origin, manifestFileName), contents.manifest));
  if (problems[0] || !manifest?.package) {
    throw new ProblemError(problems[0] ?? { code: 'M057_PUB_E005', message: `\`${origin}\` holds no package` });
  }
  const section = manifest.package;
  refuseUnpublishable(manifest, section);
  const { name, release, edition } = section;
  const published = {
    ...(await (isPath ? digestsOfFile(tarball, signal) : digestsOf(tarball))),
    releasedAt,
    yanked: false,
  };
  return { name, section, tarball, line: indexLineOf({ ...release, published }, { edition }) };
}

/** The line that holds these very bytes already, if one does. Other bytes under that version are refused. */
export function earlierCopy<Line extends Pick<IndexLine, 'v' | 'b3'>>(
  name: PackageName,
  lines: readonly Line[],
  { v: version, b3 }: Pick<IndexLine, 'v' | 'b3'>,
): Line | undefined {
  const twins = lines.filter(({ v }) => v.split('+')[0] === version.split('+')[0]);
  const [earlier] = twins;
  const same = twins.find((twin) => twin.b3 === b3);
  if (!earlier || same) return same;
  const message =
    version === earlier.v
      ? `\`${name}@${version}\` is already in the registry, with other content`
      : `\`${name}@${version}\` differs only in build metadata from \`${earlier.v}\`, which is already in the registry`;
  const hint = 'a published version never changes; raise `version`';
  throw new ProblemError({ code: 'M057_PUB_E004', message, hint });
}

function refuseUnpublishable(manifest: Manifest, { name, release, inheritedKeys }: PackageSection): void {
  const code = 'M057_PUB_E005';
  const [inherited] = inheritedKeys;
  if (inherited) {
    const message = `\`${inherited}\` is inherited from a workspace, which a tarball does not have`;
    const hint = 'make the tarball with `mochi pkg pack`';
    throw new ProblemError({ code, message, hint, ...manifest.placeOf(['package', inherited]) });
  }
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
