import { ProblemError } from '../../../protocol/problem';
import { idOf, lockFileName, registryOf } from '../../core/lockfile/lock';
import { decodeSource } from '../../core/manifest/encoding';
import { dependencyKeyPath, type Manifest, manifestFileName } from '../../core/manifest/manifest';
import { parseManifest } from '../../core/manifest/parse-manifest';
import { absolutePath } from '../../core/model/path';
import type { Catalog } from '../../io/registry/catalog';
import { compareTarballs, describeDifferences, type TarballDifference } from '../../io/tarball/compare-tarballs';
import { readTarball } from '../../io/tarball/read-tarball';
import { readWorkspace } from '../../io/workspace/read-workspace';
import type { Context } from '../../project/context';
import { packedDeclarations, readTarballMetadata } from '../../project/sbom/tarball-metadata';
import { isSigned, type PinnedRelease, Signatures } from '../../project/signatures';
import type { PackingRules, RegistrySpelling } from '../pack';
import { memberToPack, packMember } from '../pack';
import { publishedTarball } from './published-tarball';
import { checkoutTag, noSource, packagesIn, type TaggedSource, tagsOf } from './tagged-source';

/**
 * Packs a release again from its tag, and throws unless that gives its bytes. The published tarball lends only what
 * the day of publishing decided: the time, the lock, the licences of dependencies, and which of them are in the default registry.
 */
export async function reproduce(
  context: Context,
  catalog: Catalog,
  release: PinnedRelease,
  given?: TaggedSource,
): Promise<TaggedSource> {
  const { signal } = context;
  const id = idOf(release);
  const published = await publishedTarball(context, catalog, registryOf(release) ?? 'default', { ...release, id });
  const records = await readTarballMetadata(signal, published, id);
  const manifestBytes = records.get(manifestFileName) ?? new Uint8Array();
  const { manifest } = parseManifest(decodeSource(absolutePath(context.cwd, id, manifestFileName), manifestBytes));
  const source = given ?? (await checkoutTag(context, repositoryOf(id, manifest), tagsOf(release)));
  const where = `\`${source.tag}\` of \`${source.repository}\``;
  const directory = packagesIn(source).find(({ name }) => name === release.name)?.directory;
  if (!directory) throw noSource(`${where} holds no package \`${release.name}\``);

  const env = { ...context.env, SOURCE_DATE_EPOCH: `${await secondsOf(signal, published, id)}` };
  const unheard = { ...context, env, report: () => {} };
  // No search for a workspace climbs above the user's home.
  const workspace = readWorkspace(unheard, directory, { HOME: source.root });
  const options = {
    isCommitted: true,
    lockText: records.get(lockFileName)?.toString(),
    declarations: packedDeclarations(records, id),
    spelling: spellingIn(manifest),
  };
  const differencesWith = async (rules: PackingRules): Promise<TarballDifference[]> => {
    const { bytes } = await packMember(unheard, workspace, memberToPack(workspace), { ...options, ...rules });
    return compareTarballs(signal, published, bytes);
  };
  // A tarball does not say which version packed it, and today's rules may even refuse what an earlier one took.
  const byCurrentRules = differencesWith({});
  if ((await byCurrentRules.catch(() => undefined))?.length === 0) return source;
  if ((await differencesWith({ legacy: true }).catch(() => undefined))?.length === 0) return source;
  const differences = await byCurrentRules;

  const signed = await signedCommit(new Signatures(context, catalog), release);
  const isMoved = signed !== undefined && signed !== source.commit;
  throw new ProblemError({
    code: 'M057_REPRO_E003',
    message: [
      `the published \`${id}\` differs from ${where}`,
      ...(isMoved ? [`the tag is at ${source.commit}, while the release was signed at ${signed}`] : []),
      ...describeDifferences(differences),
    ].join('\n'),
    hint: 'each line has the published value first; read what differs before you trust it, and tell its authors',
  });
}

/** It only adds to a finding, which a bundle that cannot be had must not hide. */
async function signedCommit(signatures: Signatures, release: PinnedRelease): Promise<string | undefined> {
  if (!isSigned(release)) return undefined;
  try {
    return ((await signatures.inStore(release)) ?? (await signatures.atRegistry(release))).commit;
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}

/** A stranger's manifest must not make git read this machine's folders, or use its SSH keys. */
function repositoryOf(id: string, manifest: Manifest | undefined): string {
  const repository = manifest?.package?.repository;
  if (repository?.startsWith('https://')) return repository;
  throw noSource(`\`${id}\` names no \`https:\` address as its \`repository\``);
}

function spellingIn(published: Manifest | undefined): RegistrySpelling {
  return (dependency) => {
    const registry = published?.valueAt([...dependencyKeyPath(dependency), 'registry']);
    return typeof registry === 'string' ? registry : undefined;
  };
}

async function secondsOf(signal: AbortSignal, tarball: Uint8Array, id: string): Promise<number> {
  let seconds = 0;
  await readTarball(signal, tarball, id, {
    async file({ path, header }, content) {
      if (path === manifestFileName) seconds = Math.floor(Number(header.mtime) / 1000);
      for await (const _ of content);
    },
  });
  return seconds;
}
