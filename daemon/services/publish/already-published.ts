import { ProblemError } from '../../../protocol/problem';
import { lockFileName } from '../../core/lockfile/lock';
import { setValue } from '../../core/manifest/edit';
import { decodeSource } from '../../core/manifest/encoding';
import { dependencyKeyPath, manifestFileName } from '../../core/manifest/manifest';
import { parseManifest } from '../../core/manifest/parse-manifest';
import { absolutePath } from '../../core/model/path';
import { fits } from '../../core/model/range';
import type { Digests } from '../../core/model/release';
import { bundledPaths } from '../../core/sbom/sbom';
import { compareTarballs, describeDifferences } from '../../io/tarball/compare-tarballs';
import { inspectTarball } from '../../io/tarball/inspect-tarball';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import { inspectUpload } from '../hosting';
import type { Prepared } from './prepare';
import { publishedTarball } from './published-tarball';

/** The lock is the whole workspace's, so these change whenever any member does. */
const circumstances = [lockFileName, ...Object.values(bundledPaths)];

/**
 * For a version that is published with other bytes. Gives that release if only the circumstances of packing have
 * changed since, and refuses a package that has changed itself.
 */
export async function matchEarlierRelease(
  context: Context,
  { workspace, catalog }: Project,
  prepared: Prepared,
  digests: Digests,
): Promise<Prepared> {
  const { signal } = context;
  const { id, path, endpoint } = prepared;
  const bytes = await publishedTarball(context, catalog, endpoint.name, { id, digests });
  const [earlier, now] = [await inspectTarball(signal, bytes, id), await inspectTarball(signal, prepared.bytes, id)];
  const isSameManifest = differsOnlyInSiblings(workspace, prepared, earlier.manifest, now.manifest);
  const changes = (await compareTarballs(signal, bytes, prepared.bytes))
    .filter(({ field }) => !['mtime', 'order', 'compression'].includes(field))
    .filter(({ entry }) => !circumstances.includes(entry) && !(entry === manifestFileName && isSameManifest));
  if (changes.length > 0) {
    throw new ProblemError({
      code: 'M057_PUB_E004',
      message: [`\`${id}\` is already in the registry, with other content`, ...describeDifferences(changes)].join('\n'),
      hint: 'a published version never changes; raise `version`',
    });
  }
  const files = earlier.files.map(({ path, size }) => ({ path, size }));
  return { ...prepared, ...(await inspectUpload(context, { tarball: bytes, origin: path })), bytes, digests, files };
}

/** `{ workspace = true }` follows a sibling's version. That is no change while the published range still takes it. */
function differsOnlyInSiblings(
  workspace: Workspace,
  { id, name }: Prepared,
  earlier: Uint8Array,
  now: Uint8Array,
): boolean {
  const file = absolutePath(workspace.root, id, manifestFileName);
  const [published, packed] = [earlier, now].map((bytes) => parseManifest(decodeSource(file, bytes)).manifest);
  const own = workspace.members.find((member) => member.name === name)?.manifest;
  let text = packed?.file.text ?? '';
  for (const dependency of published?.package?.release.dependencies ?? []) {
    const path = dependencyKeyPath(dependency);
    const sibling = workspace.members.find((member) => member.name === dependency.name);
    if (!sibling || own?.valueAt([...path, 'workspace']) !== true || !fits(dependency.range, sibling.release.version))
      continue;
    const version = typeof packed?.valueAt(path) === 'string' ? path : [...path, 'version'];
    text = setValue(text, version, dependency.range.text);
  }
  return text === published?.file.text;
}
