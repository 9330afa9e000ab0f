import { type Code, loadErrorCodes } from '../../../protocol/codes';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import type { RebuildOutcome, RebuildResult, rebuildMethod } from '../../../protocol/publish/rebuild';
import { idOf } from '../../core/lockfile/lock';
import { isGitAddress, withoutCredentials } from '../../core/manifest/git-address';
import { listOfLiterals } from '../../core/model/english-list';
import { absolutePath } from '../../core/model/path';
import { rangeOf, withinBounds } from '../../core/model/range';
import { registryFor } from '../../core/model/registry-name';
import { newestOf } from '../../core/model/release';
import type { Catalog } from '../../io/registry/catalog';
import { openCatalog } from '../../io/registry/open-catalog';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { isOffline } from '../../project/offline';
import { openProject } from '../../project/project';
import { settingSources } from '../../project/registry-access';
import type { PinnedRelease } from '../../project/signatures';
import { parseVersionSpecifier, type Specifier } from '../../project/specifier';
import { reproduce } from './reproduce';
import { checkoutTag, packagesIn, type TaggedSource } from './tagged-source';

type Params = CheckedParamsOf<typeof rebuildMethod>;

export async function rebuild(context: Context, params: Params): Promise<RebuildResult> {
  if (params.all === (params.package !== undefined || params.fromSource !== undefined)) {
    throw usageError('say what to rebuild, in one way', 'name a package, or give `--all` or `--from-source REPO@TAG`');
  }
  const sources = settingSources(context);
  const options = { ...sources, offline: isOffline(context), revalidate: true };
  const catalog = openCatalog(context.daemon.registries, context, options);
  const source = params.fromSource === undefined ? undefined : await checkoutOfSourceFlag(context, params.fromSource);
  const wanted = params.package === undefined ? undefined : parseVersionSpecifier(params.package, context);
  const isInProject = params.all || sources.manifest !== undefined;
  const releases = source
    ? await releasesPublishedFrom(catalog, source, wanted)
    : await releasesToRebuild({ ...context, report: () => {} }, catalog, wanted, isInProject);

  const packages: RebuildOutcome[] = [];
  for (const release of releases) {
    const outcome = await reproduce(context, catalog, release, source).then(
      ({ repository, tag, commit }) => ({ source: { repository, tag, commit } }),
      (error: unknown) => {
        if (!(error instanceof ProblemError) || context.signal.aborted) throw error;
        return { problem: error.problem };
      },
    );
    packages.push({ id: idOf(release), blake3: release.digests.blake3, ...outcome });
    if (params.failFast && 'problem' in outcome) break;
  }
  const failed = packages.flatMap(({ id, problem }) => (problem ? { id, code: problem.code } : []));
  const codes = await loadErrorCodes();
  // A package that differs is an answer, whatever became of the others.
  const code: Code | undefined = (failed.find((each) => codes[each.code].exitStatus === 1) ?? failed[0])?.code;
  const message = `not reproduced: ${listOfLiterals(
    failed.map(({ id }) => id),
    5,
  )}`;
  return { packages, error: code && { code, message } };
}

function checkoutOfSourceFlag(context: Context, text: string): Promise<TaggedSource> {
  // An address may hold an `@` before its path, and a tag any number of them.
  const [, address, tag] = /^((?:\w+:\/\/[^/]*\/|[\w.-]+@[\w.-]+:|(?!\w+:\/\/))[^@]*)@(.+)$/.exec(text) ?? [];
  if (!address || !tag) {
    throw usageError(`\`${withoutCredentials(text)}\` names no tag`, 'write it like `https://host/owner/repo@v1.2.3`');
  }
  return checkoutTag(context, isGitAddress(address) ? address : absolutePath(context.cwd, address), [tag]);
}

/** The lock's hash goes before the index's, since it is what the project installs. */
async function releasesToRebuild(
  context: Context,
  catalog: Catalog,
  wanted: Specifier | undefined,
  isInProject: boolean,
): Promise<PinnedRelease[]> {
  const locked = isInProject ? (await currentLock(context, openProject(context))).packages : [];
  const matching = locked.flatMap(({ digests, ...rest }) =>
    digests && isWanted(rest, wanted) ? { ...rest, digests } : [],
  );
  if (!wanted || matching.length > 0) return matching;
  return [
    (await findPublishedRelease(catalog, wanted)) ??
      notPublished(wanted.name + (wanted.range?.text.replace('=', '@') ?? '')),
  ];
}

/** Each package at the tag whose version is in the registry. */
async function releasesPublishedFrom(
  catalog: Catalog,
  source: TaggedSource,
  wanted?: Specifier,
): Promise<PinnedRelease[]> {
  const releases: PinnedRelease[] = [];
  for (const { name, version } of packagesIn(source)) {
    if (!isWanted({ name, version }, wanted)) continue;
    const release = await findPublishedRelease(catalog, { name, range: rangeOf(`=${version.text}`) });
    if (release) releases.push(release);
  }
  return releases.length > 0 ? releases : [notPublished(`${source.repository}@${source.tag}`)];
}

async function findPublishedRelease(catalog: Catalog, { name, range }: Specifier): Promise<PinnedRelease | undefined> {
  const registry = registryFor(catalog, name);
  const index = await catalog.index(registry, name);
  const releases = index.releases.filter(({ version }) => !range || withinBounds(range, version));
  const release = newestOf(releases) ?? releases.at(-1);
  if (!release) return undefined;
  const { blake3, sha256, signer } = release.published;
  const source = registry === 'default' ? 'registry' : (`registry:${registry}` as const);
  return { name, version: release.version, source, digests: { blake3, sha256 }, signer };
}

function isWanted({ name, version }: Pick<PinnedRelease, 'name' | 'version'>, wanted: Specifier | undefined): boolean {
  return !wanted || (name === wanted.name && (!wanted.range || withinBounds(wanted.range, version)));
}

function notPublished(what: string): never {
  const hint = 'check the name and the registry; `mochi pkg info <PACKAGE>` lists its versions';
  throw new ProblemError({ code: 'M057_INDEX_E008', message: `the registry has no release of \`${what}\``, hint });
}
